// SPDX-License-Identifier: GPL-2.0
/* XDP programs that do to a frame whatever the kernel's helpers allow. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <bpf/bpf_helpers.h>

#define MOVES	4

/* Returns a number from -@reach to @reach. */
static __always_inline int around_zero(__u32 reach)
{
	return bpf_get_prandom_u32() % (2 * reach + 1) - reach;
}

static __always_inline void move_an_edge(struct xdp_md *ctx)
{
	switch (bpf_get_prandom_u32() % 6) {
	case 0:
		bpf_xdp_adjust_head(ctx, around_zero(300));
		break;
	case 1:
		bpf_xdp_adjust_head(ctx, ctx->data_end - ctx->data - ETH_HLEN);
		break;
	case 2:
		bpf_xdp_adjust_meta(ctx, 4 * around_zero(8));
		break;
	case 3:
		bpf_xdp_adjust_tail(ctx, around_zero(4096));
		break;
	case 4:
		bpf_xdp_adjust_tail(ctx, ETH_HLEN + around_zero(1) - bpf_xdp_get_buff_len(ctx));
		break;
	}
}

static __always_inline int maul_frame(struct xdp_md *ctx)
{
	__u32 action = bpf_get_prandom_u32() % (XDP_REDIRECT + 1);

	for (int i = 0; i < MOVES; i++)
		move_an_edge(ctx);
	return action == XDP_REDIRECT ? bpf_redirect(ctx->ingress_ifindex, 0) : action;
}

SEC("xdp")
int maul(struct xdp_md *ctx)
{
	return maul_frame(ctx);
}

SEC("xdp.frags")
int maul_pieces(struct xdp_md *ctx)
{
	return maul_frame(ctx);
}

/* Passes a frame only if it begins inside its buffer, behind the room for an xdp_frame. */
SEC("xdp")
int inside(struct xdp_md *ctx)
{
	return bpf_xdp_adjust_head(ctx, 0) ? XDP_ABORTED : XDP_PASS;
}

char program_license[] SEC("license") = "GPL";
