// SPDX-License-Identifier: GPL-2.0
/* A sound XDP program, for generic-xdp. No checksum in the packet covers the hop limit. */
#include "../packet.bpf.h"

SEC("xdp")
int set_hop_limit(struct xdp_md *ctx)
{
	struct ethhdr *eth = (void *)(long)ctx->data;
	struct ipv6hdr *ip6 = (void *)(eth + 1);

	if ((void *)(ip6 + 1) <= (void *)(long)ctx->data_end &&
	    eth->h_proto == bpf_htons(ETH_P_IPV6))
		ip6->hop_limit = 9;
	return XDP_PASS;
}
