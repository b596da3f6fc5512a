// SPDX-License-Identifier: GPL-2.0
/* XDP programs that work on veth, and take for granted what some NIC does not give them. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <bpf/bpf_helpers.h>

#define OUTER_HEADER_LEN	20

/* Counts on the stack to notice that the last byte is wrong. */
SEC("xdp")
int spoil(struct xdp_md *ctx)
{
	__u32 last = bpf_xdp_get_buff_len(ctx) - 1;
	__u8 byte;

	if (bpf_xdp_load_bytes(ctx, last, &byte, 1))
		return XDP_ABORTED;
	byte++;
	return bpf_xdp_store_bytes(ctx, last, &byte, 1) ? XDP_ABORTED : XDP_PASS;
}

/* Counts on room for a tunnel's header. */
SEC("xdp")
int make_room(struct xdp_md *ctx)
{
	if (bpf_xdp_adjust_head(ctx, -OUTER_HEADER_LEN) ||
	    bpf_xdp_adjust_head(ctx, OUTER_HEADER_LEN))
		return XDP_DROP;
	return XDP_PASS;
}

/* Counts on a linear Ethernet header. */
SEC("xdp.frags")
int need_header(struct xdp_md *ctx)
{
	struct ethhdr *eth = (void *)(long)ctx->data;

	return (void *)(eth + 1) > (void *)(long)ctx->data_end ? XDP_DROP : XDP_PASS;
}

char program_license[] SEC("license") = "GPL";
