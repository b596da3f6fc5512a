// SPDX-License-Identifier: GPL-2.0
/* An XDP program for each thing that a driver must be able to do. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define VLAN_HLEN	4
#define MAC_PAIR_LEN	(2 * ETH_ALEN)

struct {
	__uint(type, BPF_MAP_TYPE_XSKMAP);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u32);
} sockets SEC(".maps");

/* The frame, if it has that type and @len linear bytes after the Ethernet header. */
static __always_inline struct ethhdr *frame_of(struct xdp_md *ctx, __u16 type, __u32 len)
{
	struct ethhdr *eth = (void *)(long)ctx->data;

	if ((void *)(eth + 1) + len > (void *)(long)ctx->data_end)
		return NULL;
	return eth->h_proto == bpf_htons(type) ? eth : NULL;
}

static __always_inline void exchange(void *one, void *other, __u32 len)
{
	__u8 spare[ETH_ALEN];

	__builtin_memcpy(spare, one, len);
	__builtin_memcpy(one, other, len);
	__builtin_memcpy(other, spare, len);
}

SEC("xdp")
int pass(struct xdp_md *ctx)
{
	return XDP_PASS;
}

SEC("xdp")
int drop(struct xdp_md *ctx)
{
	return XDP_DROP;
}

SEC("xdp")
int aborted(struct xdp_md *ctx)
{
	return XDP_ABORTED;
}

/* Passes an IPv4 frame only if the program can see all of it, and no unused bytes. */
SEC("xdp.frags")
int measure(struct xdp_md *ctx)
{
	struct ethhdr *eth = frame_of(ctx, ETH_P_IP, sizeof(struct iphdr));
	__u32 len;
	__u8 last;

	if (!eth)
		return XDP_PASS;
	len = ETH_HLEN + bpf_ntohs(((struct iphdr *)(eth + 1))->tot_len);
	if (len < ETH_ZLEN)
		len = ETH_ZLEN;
	if (bpf_xdp_get_buff_len(ctx) != len || bpf_xdp_load_bytes(ctx, len - 1, &last, 1))
		return XDP_DROP;
	return XDP_PASS;
}

/* Returns IPv4 to its sender, who then answers its own ping. No checksum changes. */
SEC("xdp.frags")
int reflect(struct xdp_md *ctx)
{
	struct ethhdr *eth = frame_of(ctx, ETH_P_IP, sizeof(struct iphdr));
	struct iphdr *ip = (void *)(eth + 1);

	if (!eth)
		return XDP_PASS;
	exchange(eth->h_source, eth->h_dest, ETH_ALEN);
	exchange(&ip->saddr, &ip->daddr, sizeof(ip->saddr));
	return XDP_TX;
}

/* Joins two links whose indexes differ in the lowest bit. */
SEC("xdp.frags")
int cross(struct xdp_md *ctx)
{
	return bpf_redirect(ctx->ingress_ifindex ^ 1, 0);
}

SEC("xdp")
int astray(struct xdp_md *ctx)
{
	return bpf_redirect(0x7fffffff, 0);
}

/* Changes the frame's sum, but no checksum in it. */
SEC("xdp")
int age(struct xdp_md *ctx)
{
	struct ethhdr *eth = frame_of(ctx, ETH_P_IPV6, sizeof(struct ipv6hdr));

	if (eth)
		((struct ipv6hdr *)(eth + 1))->hop_limit--;
	return XDP_PASS;
}

/* Moves the frame's start. */
SEC("xdp")
int untag(struct xdp_md *ctx)
{
	void *frame = frame_of(ctx, ETH_P_8021Q, VLAN_HLEN);

	if (!frame)
		return XDP_PASS;
	__builtin_memmove(frame + VLAN_HLEN, frame, MAC_PAIR_LEN);
	return bpf_xdp_adjust_head(ctx, VLAN_HLEN) ? XDP_ABORTED : XDP_PASS;
}

/* Moves the frame's end. */
SEC("xdp")
int unpad(struct xdp_md *ctx)
{
	struct ethhdr *eth = frame_of(ctx, ETH_P_IP, sizeof(struct iphdr));
	int len;

	if (!eth)
		return XDP_PASS;
	len = ETH_HLEN + bpf_ntohs(((struct iphdr *)(eth + 1))->tot_len);
	return bpf_xdp_adjust_tail(ctx, len - bpf_xdp_get_buff_len(ctx)) ? XDP_ABORTED : XDP_PASS;
}

SEC("xdp")
int to_socket(struct xdp_md *ctx)
{
	if (!frame_of(ctx, ETH_P_IP, 0))
		return XDP_PASS;
	return bpf_redirect_map(&sockets, ctx->rx_queue_index, XDP_DROP);
}

SEC("xdp.frags")
int to_socket_in_pieces(struct xdp_md *ctx)
{
	return bpf_redirect_map(&sockets, ctx->rx_queue_index, XDP_PASS);
}

char program_license[] SEC("license") = "GPL";
