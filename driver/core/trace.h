/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints for drops and for the audit's violations. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM wirenic

#if !defined(WIRENIC_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define WIRENIC_TRACE_H

#include <linux/ethtool.h>
#include <linux/netdevice.h>
#include <linux/tracepoint.h>

/* @skb is NULL for a frame or packet that is not in an skb. */
DECLARE_EVENT_CLASS(wirenic_event,
		    TP_PROTO(const struct net_device *dev, const char *counter,
			     const struct sk_buff *skb, unsigned int len),
		    TP_ARGS(dev, counter, skb, len),
		    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
				     __array(char, counter, ETH_GSTRING_LEN)
				     __field(const void *, skbaddr)
				     __field(unsigned int, len)
				     __field(unsigned int, gso_size)
				     __field(unsigned int, gso_type)),
		    TP_fast_assign(strscpy_pad(__entry->dev, dev->name, IFNAMSIZ);
				   strscpy_pad(__entry->counter, counter, ETH_GSTRING_LEN);
				   __entry->skbaddr = skb;
				   __entry->len = len;
				   __entry->gso_size = skb ? skb_shinfo(skb)->gso_size : 0;
				   __entry->gso_type = skb ? skb_shinfo(skb)->gso_type : 0;),
		    TP_printk("dev=%s counter=%s skbaddr=%p len=%u gso_size=%u gso_type=%#x",
			      __entry->dev, __entry->counter, __entry->skbaddr, __entry->len,
			      __entry->gso_size, __entry->gso_type)
);

DEFINE_EVENT(wirenic_event, wirenic_drop,
	     TP_PROTO(const struct net_device *dev, const char *counter,
		      const struct sk_buff *skb, unsigned int len),
	     TP_ARGS(dev, counter, skb, len)
);

DEFINE_EVENT(wirenic_event, wirenic_violation,
	     TP_PROTO(const struct net_device *dev, const char *counter,
		      const struct sk_buff *skb, unsigned int len),
	     TP_ARGS(dev, counter, skb, len)
);

#endif /* WIRENIC_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
