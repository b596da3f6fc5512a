// SPDX-License-Identifier: GPL-2.0
/* Counts the shapes of the skbs that one driver hands over, before GRO or the stack pulls them. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_core_read.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "shape.h"

#define UDP_HLEN	8
#define TCP_DATA_OFFSET	12
#define IP_FRAGMENT	0x3fff

/* The kernel's types, with only the fields that are read. Its BTF says where they are. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct ns_common {
	unsigned int inum;
};

struct net {
	struct ns_common ns;
};

struct net_device {
	struct {
		struct net *net;
	} nd_net;
	int ifindex;
};

struct sk_buff {
	struct net_device *dev;
	struct sk_buff *next;
	unsigned char *head, *data;
	unsigned int len, data_len, end;
	__be16 protocol;
	__u8 ip_summed:2, csum_level:2, pp_recycle:1;
};

struct skb_shared_info {
	struct sk_buff *frag_list;
	unsigned short gso_size;
	__u8 nr_frags;
	void *destructor_arg; /* the frags follow, under a type that has often been renamed */
};

#pragma clang attribute pop

struct page_piece {
	void *page;
	__u32 len, offset;
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct watched_link);
} watched SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, MAX_SHAPES);
	__type(key, struct shape);
	__type(value, __u64);
} shapes SEC(".maps");

static __always_inline void read_pieces(struct skb_shared_info *shinfo, struct shape *shape)
{
	struct sk_buff *member = BPF_CORE_READ(shinfo, frag_list);
	__u8 frags = BPF_CORE_READ(shinfo, nr_frags);
	struct page_piece piece = {};

	if (frags) {
		struct page_piece *first = (void *)(&shinfo->destructor_arg + 1);

		bpf_probe_read_kernel(&piece, sizeof(piece), frags > 2 ? first + 1 : first);
		shape->piece = piece.len;
		shape->pieces = frags > 1 ? 2 : 1;
	} else if (member) {
		shape->listed = 1;
		shape->piece = BPF_CORE_READ(member, len);
		shape->pieces = BPF_CORE_READ(member, next) ? 2 : 1;
	}
}

/* A page pool's buffer is the NIC's, though some drivers give the skb only its used part. */
static __always_inline int is_small(struct sk_buff *skb)
{
	__u32 shinfo_size = bpf_core_type_size(struct skb_shared_info);

	if (bpf_core_field_exists(skb->pp_recycle) &&
	    BPF_CORE_READ_BITFIELD_PROBED(skb, pp_recycle))
		return 0;
	return BPF_CORE_READ(skb, end) + shinfo_size < ETH_FRAME_LEN;
}

/* @data follows the Ethernet header of a linear frame of the least size. */
static __always_inline __u8 read_padding(const __u8 *data, __u32 ip_len)
{
	__u8 byte = 0, any = 0;
	__u32 i;

	if (ip_len < sizeof(struct iphdr) || ip_len >= ETH_ZLEN - ETH_HLEN)
		return SHAPE_PAD_UNSEEN;
	for (i = sizeof(struct iphdr); i < ETH_ZLEN - ETH_HLEN; i++) {
		if (i >= ip_len)
			bpf_probe_read_kernel(&byte, 1, data + i);
		any |= byte;
	}
	return any ? SHAPE_PAD_GARBAGE : SHAPE_PAD_ZERO;
}

static __always_inline void read_transport(const __u8 *data, __u32 offset, __u8 protocol,
					   struct shape *shape)
{
	__u8 data_offset = 0;

	if (protocol == IPPROTO_SCTP) {
		shape->kind = SHAPE_SCTP;
	} else if (protocol == IPPROTO_UDP) {
		shape->kind = SHAPE_UDP;
		shape->headers = ETH_HLEN + offset + UDP_HLEN;
	} else if (protocol == IPPROTO_TCP) {
		shape->kind = SHAPE_TCP;
		if (ETH_HLEN + offset + TCP_DATA_OFFSET >= shape->head)
			return;
		bpf_probe_read_kernel(&data_offset, 1, data + offset + TCP_DATA_OFFSET);
		shape->headers = ETH_HLEN + offset + (data_offset >> 4) * 4;
	}
}

/* Reads each IP header only up to its addresses. */
static __always_inline void read_headers(const __u8 *data, __be16 type, struct shape *shape)
{
	struct ipv6hdr v6 = {};
	struct iphdr v4 = {};

	if (type != bpf_htons(ETH_P_IP) && type != bpf_htons(ETH_P_IPV6))
		return;
	if (shape->head < ETH_HLEN + sizeof(v4)) {
		shape->kind = SHAPE_HIDDEN;
	} else if (type == bpf_htons(ETH_P_IPV6)) {
		bpf_probe_read_kernel(&v6, offsetof(struct ipv6hdr, saddr), data);
		read_transport(data, sizeof(v6), v6.nexthdr, shape);
	} else {
		bpf_probe_read_kernel(&v4, offsetof(struct iphdr, saddr), data);
		if (!(v4.frag_off & bpf_htons(IP_FRAGMENT)))
			read_transport(data, v4.ihl * 4, v4.protocol, shape);
		if (shape->len == ETH_ZLEN && shape->head == ETH_ZLEN)
			shape->pad = read_padding(data, bpf_ntohs(v4.tot_len));
	}
}

static __always_inline void read_frame(struct sk_buff *skb, struct skb_shared_info *shinfo,
				       struct shape *shape)
{
	const __u8 *data = BPF_CORE_READ(skb, data);

	shape->len = ETH_HLEN + BPF_CORE_READ(skb, len);
	shape->head = shape->len - BPF_CORE_READ(skb, data_len);
	shape->small = is_small(skb);
	shape->align = (unsigned long)data % 64;
	shape->csum = BPF_CORE_READ_BITFIELD_PROBED(skb, ip_summed);
	shape->csum_level = BPF_CORE_READ_BITFIELD_PROBED(skb, csum_level);
	read_pieces(shinfo, shape);
	read_headers(data, BPF_CORE_READ(skb, protocol), shape);
}

static __always_inline int count(struct bpf_raw_tracepoint_args *context, __u8 offered_to_gro)
{
	struct shape shape = { .offered_to_gro = offered_to_gro };
	struct sk_buff *skb = (void *)context->args[0];
	struct net_device *dev = BPF_CORE_READ(skb, dev);
	struct skb_shared_info *shinfo;
	struct watched_link *link;
	__u64 *seen, once = 1;
	__u32 zero = 0;

	link = bpf_map_lookup_elem(&watched, &zero);
	if (!link || link->ifindex != BPF_CORE_READ(dev, ifindex) ||
	    link->netns != BPF_CORE_READ(dev, nd_net.net, ns.inum))
		return 0;

	shinfo = (void *)BPF_CORE_READ(skb, head) + BPF_CORE_READ(skb, end);
	if (BPF_CORE_READ(shinfo, gso_size) || ETH_HLEN + BPF_CORE_READ(skb, len) > link->max_frame)
		shape.coalesced = 1;
	else
		read_frame(skb, shinfo, &shape);

	seen = bpf_map_lookup_elem(&shapes, &shape);
	if (seen)
		__sync_fetch_and_add(seen, 1);
	else
		bpf_map_update_elem(&shapes, &shape, &once, BPF_NOEXIST);
	return 0;
}

/* The command attaches each of these to the tracepoints of its kind. */
SEC("raw_tp")
int with_gro(struct bpf_raw_tracepoint_args *context)
{
	return count(context, 1);
}

SEC("raw_tp")
int without_gro(struct bpf_raw_tracepoint_args *context)
{
	return count(context, 0);
}

char program_license[] SEC("license") = "GPL";
