// SPDX-License-Identifier: GPL-2.0
/* Keeps the receive hints of the last frame. It has to be loaded for one device. */
#include <linux/bpf.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "hints.h"

enum xdp_rss_hash_type { XDP_RSS_TYPE_NONE };

int bpf_xdp_metadata_rx_timestamp(const struct xdp_md *ctx, __u64 *time) __ksym;
int bpf_xdp_metadata_rx_hash(const struct xdp_md *ctx, __u32 *hash,
			     enum xdp_rss_hash_type *type) __ksym;
int bpf_xdp_metadata_rx_vlan_tag(const struct xdp_md *ctx, __be16 *proto, __u16 *tci) __ksym;

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct hints);
} last_hints SEC(".maps");

SEC("xdp")
int keep_hints(struct xdp_md *ctx)
{
	enum xdp_rss_hash_type type = XDP_RSS_TYPE_NONE;
	struct hints *last, hints = {};
	__be16 proto = 0;
	__u32 key = 0;

	hints.time_error = -bpf_xdp_metadata_rx_timestamp(ctx, &hints.time);
	hints.hash_error = -bpf_xdp_metadata_rx_hash(ctx, &hints.hash, &type);
	hints.tag_error = -bpf_xdp_metadata_rx_vlan_tag(ctx, &proto, &hints.tci);
	hints.hash_type = type;
	hints.tpid = bpf_ntohs(proto);

	last = bpf_map_lookup_elem(&last_hints, &key);
	if (last)
		*last = hints;
	return XDP_PASS;
}

char program_license[] SEC("license") = "GPL";
