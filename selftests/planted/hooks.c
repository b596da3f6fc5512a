// SPDX-License-Identifier: GPL-2.0
/*
 * Faults for "wirenic check" to find. This module is only for the selftests, in a guest.
 *
 * Writing a name from faults.c to the parameter "next" plants that fault in the next IPv4 packet
 * for PLANTED_PORT. The parameter then reads as empty. A received packet is dropped before a socket
 * could believe it, and wirenic is safe from whatever it is sent.
 */
#include <linux/module.h>
#include <linux/netfilter_ipv4.h>
#include <net/ip.h>

#include "faults.h"

#define PLANTED_PORT	7777

static const struct planted_fault *planted_next;

static int planted_set_next(const char *name, const struct kernel_param *param)
{
	const struct planted_fault *fault = planted_find(name);

	if (!fault)
		return -ENOENT;
	WRITE_ONCE(planted_next, fault);
	return 0;
}

static int planted_get_next(char *buffer, const struct kernel_param *param)
{
	const struct planted_fault *fault = READ_ONCE(planted_next);

	return sysfs_emit(buffer, "%s\n", fault ? fault->name : "");
}

static const struct kernel_param_ops planted_next_ops = {
	.set = planted_set_next,
	.get = planted_get_next,
};
module_param_cb(next, &planted_next_ops, NULL, 0600);

/* The faults may rely on a transport header in the linear part. */
static bool planted_is_chosen(struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);

	if ((iph->protocol != IPPROTO_UDP && iph->protocol != IPPROTO_TCP) || ip_is_fragment(iph))
		return false;
	return pskb_may_pull(skb, ip_hdrlen(skb) + sizeof(struct tcphdr)) &&
	       udp_hdr(skb)->dest == htons(PLANTED_PORT);
}

static unsigned int planted_plant(void *priv, struct sk_buff *skb,
				  const struct nf_hook_state *state)
{
	const struct planted_fault *fault = READ_ONCE(planted_next);

	if (!fault || fault->hooknum != state->hook || (fault->needs_gso && !skb_is_gso(skb)) ||
	    !planted_is_chosen(skb) || cmpxchg(&planted_next, fault, NULL) != fault)
		return NF_ACCEPT;
	skb->mark = PLANTED_MARK;
	return fault->plant(skb);
}

static unsigned int planted_drop(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	if (skb->mark != PLANTED_MARK)
		return NF_ACCEPT;
	planted_release();
	return NF_DROP;
}

static const struct nf_hook_ops planted_hooks[] = {
	{ .hook = planted_plant, .pf = NFPROTO_IPV4, .hooknum = NF_INET_PRE_ROUTING },
	{ .hook = planted_plant, .pf = NFPROTO_IPV4, .hooknum = NF_INET_POST_ROUTING },
	{ .hook = planted_drop, .pf = NFPROTO_IPV4, .hooknum = NF_INET_LOCAL_IN },
};

static int __net_init planted_net_init(struct net *net)
{
	return nf_register_net_hooks(net, planted_hooks, ARRAY_SIZE(planted_hooks));
}

static void __net_exit planted_net_exit(struct net *net)
{
	nf_unregister_net_hooks(net, planted_hooks, ARRAY_SIZE(planted_hooks));
}

static struct pernet_operations planted_net_ops = {
	.init = planted_net_init,
	.pre_exit = planted_net_exit,
};

static int __init planted_init(void)
{
	return register_pernet_subsys(&planted_net_ops);
}
module_init(planted_init);

static void __exit planted_exit(void)
{
	unregister_pernet_subsys(&planted_net_ops);
	planted_flush();
}
module_exit(planted_exit);

MODULE_DESCRIPTION("Faults for the tests of wirenic check");
MODULE_LICENSE("GPL");
