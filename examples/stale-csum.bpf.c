// SPDX-License-Identifier: GPL-2.0
/*
 * Destination NAT for UDP, from any address that ends in ::99 to the one in ::2.
 *
 * The mistake: BPF_F_PSEUDO_HDR adjusts skb->csum as IPv4 needs, where the header
 * checksum cancels the change of address. IPv6 has none, so under
 * CHECKSUM_COMPLETE the sum goes stale and the kernel logs "hw csum failure".
 */
#include "packet.bpf.h"

#ifdef MENDED
#define STORE_FLAGS BPF_F_RECOMPUTE_CSUM
#else
#define STORE_FLAGS 0
#endif

#define LAST_WORD_OF_DADDR	(ETH_HLEN + sizeof(struct ipv6hdr) - sizeof(__be32))
#define UDP_CHECK		(ETH_HLEN + sizeof(struct ipv6hdr) + offsetof(struct udphdr, check))

SEC("tc")
int translate(struct __sk_buff *skb)
{
	struct ipv6hdr *ip = pulled_headers(skb, sizeof(*ip));
	__be32 from = bpf_htonl(0x99), to = bpf_htonl(0x2);

	if (!ip || skb->protocol != bpf_htons(ETH_P_IPV6) || ip->nexthdr != IPPROTO_UDP ||
	    ip->daddr.in6_u.u6_addr32[3] != from)
		return TC_ACT_OK;

	if (bpf_skb_store_bytes(skb, LAST_WORD_OF_DADDR, &to, sizeof(to), STORE_FLAGS) ||
	    bpf_l4_csum_replace(skb, UDP_CHECK, from, to,
				BPF_F_PSEUDO_HDR | BPF_F_MARK_MANGLED_0 | sizeof(to)))
		return TC_ACT_SHOT;
	return TC_ACT_OK;
}
