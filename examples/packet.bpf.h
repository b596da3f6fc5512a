/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXAMPLES_PACKET_BPF_H
#define EXAMPLES_PACKET_BPF_H

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/pkt_cls.h>
#include <linux/udp.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

/* The @len bytes after the Ethernet header, or NULL unless the linear part has them all. */
static __always_inline void *linear_headers(struct __sk_buff *skb, __u32 len)
{
	void *start = (void *)(long)skb->data + ETH_HLEN;

	return start + len <= (void *)(long)skb->data_end ? start : NULL;
}

static __always_inline void *pulled_headers(struct __sk_buff *skb, __u32 len)
{
	bpf_skb_pull_data(skb, ETH_HLEN + len);
	return linear_headers(skb, len);
}

#endif /* EXAMPLES_PACKET_BPF_H */
