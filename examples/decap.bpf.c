// SPDX-License-Identifier: GPL-2.0
/*
 * The end of an IP-in-IP tunnel: it removes the outer header and passes the
 * packet on to a container, whose link has the tunnel's MTU.
 *
 * The mistake: without BPF_F_ADJ_ROOM_FIXED_GSO, the kernel adds the bytes that
 * were removed to the MSS of a coalesced packet. Its segments then exceed the MTU.
 */
#include "packet.bpf.h"

#ifdef MENDED
#define ROOM_FLAGS BPF_F_ADJ_ROOM_FIXED_GSO
#else
#define ROOM_FLAGS 0
#endif

#define CONTAINER_IFINDEX 100

SEC("tc")
int decapsulate(struct __sk_buff *skb)
{
	struct iphdr *outer = pulled_headers(skb, sizeof(*outer));

	if (!outer || skb->protocol != bpf_htons(ETH_P_IP) || outer->protocol != IPPROTO_IPIP)
		return TC_ACT_OK;
	if (bpf_skb_adjust_room(skb, -outer->ihl * 4, BPF_ADJ_ROOM_MAC, ROOM_FLAGS))
		return TC_ACT_SHOT;
	return bpf_redirect(CONTAINER_IFINDEX, 0);
}
