/* SPDX-License-Identifier: GPL-2.0 */
/* The driver is written for Linux 6.12. This fills in what older kernels lack. */
#ifndef WIRENIC_COMPAT_H
#define WIRENIC_COMPAT_H

#include <linux/ethtool.h>
#include <linux/netdevice.h>
#include <net/netdev_queues.h>
#include <net/rtnetlink.h>
#include <net/xdp.h>

#include "probed.h"

#ifdef CONFIG_HIGHMEM
#error "wirenic reads packets through the direct map, so it cannot run with CONFIG_HIGHMEM"
#endif

#ifndef CONFIG_PAGE_POOL
#error "wirenic needs CONFIG_PAGE_POOL, which veth and most NIC drivers select"
#endif

#ifdef HAVE_PAGE_POOL_HELPERS
#include <net/page_pool/helpers.h>
#else
#include <net/page_pool.h>
#endif

/* Pools once had to be told that their pages would be split. */
#ifndef PP_FLAG_PAGE_FRAG
#define PP_FLAG_PAGE_FRAG 0
#endif

static inline void page_pool_params_set_owner(struct page_pool_params *params,
					      struct napi_struct *napi)
{
#ifdef HAVE_PAGE_POOL_OWNER
	params->napi = napi;
	params->netdev = napi->dev;
#endif
}

static inline void xdp_advertise_all_but_zero_copy(struct net_device *dev)
{
#ifdef HAVE_XDP_FEATURES
	dev->xdp_features = NETDEV_XDP_ACT_BASIC | NETDEV_XDP_ACT_REDIRECT |
			    NETDEV_XDP_ACT_RX_SG | NETDEV_XDP_ACT_NDO_XMIT |
			    NETDEV_XDP_ACT_NDO_XMIT_SG;
#endif
}

static inline void netif_raise_gso_max_size(struct net_device *dev, unsigned int size)
{
	WRITE_ONCE(dev->gso_max_size, size);
#ifdef HAVE_GSO_IPV4_MAX_SIZE
	WRITE_ONCE(dev->gso_ipv4_max_size, size);
#endif
}

#ifndef HAVE_QUEUE_NAPI
enum netdev_queue_type { NETDEV_QUEUE_TYPE_RX, NETDEV_QUEUE_TYPE_TX };

static inline void netif_queue_set_napi(struct net_device *dev, unsigned int index,
					enum netdev_queue_type type, struct napi_struct *napi)
{
}
#endif

#ifndef HAVE_CONFIGURE_LINK_PORTID
#define rtnl_configure_link(dev, ifm, ...) rtnl_configure_link(dev, ifm)
#endif

#ifndef HAVE_ETHTOOL_PUTS
#define ethtool_puts(data, text) ethtool_sprintf(data, "%.*s", ETH_GSTRING_LEN, text)
#endif

#ifndef HAVE_FRAG_FILL
static inline void skb_frag_fill_page_desc(skb_frag_t *frag, struct page *page, int off, int size)
{
	__skb_frag_set_page(frag, page);
	skb_frag_off_set(frag, off);
	skb_frag_size_set(frag, size);
}
#endif

#ifdef HAVE_UBUF_INFO_OPS
#define ubuf_info_set_ops(ubuf, o)	((ubuf)->ops = (o))
#else
struct ubuf_info_ops {
	void (*complete)(struct sk_buff *skb, struct ubuf_info *ubuf, bool success);
};

#define ubuf_info_set_ops(ubuf, o)	((ubuf)->callback = (o)->complete)
#endif

#ifndef HAVE_RXFH_PARAM
struct ethtool_rxfh_param {
	u8 hfunc;
	u32 *indir;
	u8 *key;
};
#endif

#endif /* WIRENIC_COMPAT_H */
