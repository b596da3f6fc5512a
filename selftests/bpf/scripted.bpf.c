// SPDX-License-Identifier: GPL-2.0
/*
 * An XDP program that takes its orders from a map, and describes there the buffer that it got. It
 * never reads a frame directly, so it also works when the linear part is empty.
 */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

#include "scripted.h"

#define META_LEN	4
#define MOST_REACH	320
#define LEAST_REACH	(-40)

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct script);
} orders SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_CPUMAP);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u32);
} cpus SEC(".maps");

/* The result is negative if the headroom is smaller than what the kernel keeps for itself. */
static __always_inline int find_reach(struct xdp_md *ctx)
{
	int reach = MOST_REACH;

	while (reach > LEAST_REACH && bpf_xdp_adjust_head(ctx, -reach))
		reach--;
	return reach;
}

static __always_inline int flip(struct xdp_md *ctx, __u32 offset)
{
	__u8 byte;

	if (bpf_xdp_load_bytes(ctx, offset, &byte, 1))
		return -1;
	byte = ~byte;
	return bpf_xdp_store_bytes(ctx, offset, &byte, 1);
}

SEC("xdp.frags")
int scripted(struct xdp_md *ctx)
{
	struct script *script;
	__u32 key = 0;

	script = bpf_map_lookup_elem(&orders, &key);
	if (!script)
		return XDP_ABORTED;
	__sync_fetch_and_add(&script->frames, 1);
	script->len = bpf_xdp_get_buff_len(ctx);
	script->linear = ctx->data_end - ctx->data;
	if (script->action == SCRIPT_REACH) {
		script->reach = find_reach(ctx);
		return XDP_DROP;
	}

	script->meta_error = -bpf_xdp_adjust_meta(ctx, -META_LEN);
	if ((script->flip && flip(ctx, script->len - script->flip)) ||
	    (script->tail && bpf_xdp_adjust_tail(ctx, script->tail)))
		return XDP_ABORTED;

	switch (script->action) {
	case SCRIPT_TX:
		return XDP_TX;
	case SCRIPT_REDIRECT:
		return bpf_redirect(ctx->ingress_ifindex, 0);
	case SCRIPT_CPUMAP:
		return bpf_redirect_map(&cpus, 0, XDP_ABORTED);
	default:
		return XDP_PASS;
	}
}

char program_license[] SEC("license") = "GPL";
