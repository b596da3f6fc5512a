/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's part of "wirenic check", a sanitizer for skbs. Documentation/check.md explains the
 * method. The data path knows nothing of it, because it learns all that it needs from probes.
 *
 *	session.c	the netlink requests
 *	hooks.c		getting control at a function's entry and return
 *	calls.c		which skbs to inspect then
 *	functions.c	which functions are probed
 *	rules.c		what each change to an skb means, and the verdict at a checkpoint
 *	findings.c	the verdicts, ready for the command
 *	trail.c		what is remembered of each skb
 *	sight.c		reading an skb that may be broken
 *	programs.c	naming BPF programs
 */
#ifndef WIRENIC_CHECK_H
#define WIRENIC_CHECK_H

#include <linux/netdevice.h>
#include <net/genetlink.h>

typedef netdev_tx_t wirenic_xmit_t(struct sk_buff *skb, struct net_device *dev);

#ifdef WIRENIC_HAS_CHECK

/* @xmit is the ndo_start_xmit of every end. */
int wirenic_check_request(const struct genl_family *family, struct genl_info *info,
			  wirenic_xmit_t *xmit);
void wirenic_check_socket_closed(const struct net *net, u32 portid);
void wirenic_check_exit(void);

#else

static inline int wirenic_check_request(const struct genl_family *family, struct genl_info *info,
					wirenic_xmit_t *xmit)
{
	GENL_SET_ERR_MSG(info,
			 "it needs x86-64 with CONFIG_KPROBES_ON_FTRACE and BPF, and no PREEMPT_RT");
	return -EOPNOTSUPP;
}

static inline void wirenic_check_socket_closed(const struct net *net, u32 portid) {}
static inline void wirenic_check_exit(void) {}

#endif /* WIRENIC_HAS_CHECK */
#endif /* WIRENIC_CHECK_H */
