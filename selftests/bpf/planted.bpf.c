// SPDX-License-Identifier: GPL-2.0
/*
 * Programs for "wirenic check" to name or to leave alone. Each acts on IPv4 packets for a port of
 * its own, and lets the next program on the hook run.
 */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/pkt_cls.h>
#include <linux/udp.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define VXLAN_LEN	8
#define TUNNEL_LEN	(sizeof(struct iphdr) + sizeof(struct udphdr) + VXLAN_LEN + ETH_HLEN)

struct headers {
	struct iphdr ip;
	struct udphdr udp;
};

static __always_inline struct headers *headers_for(struct __sk_buff *skb, __u16 port)
{
	struct headers *headers = (void *)(long)skb->data + ETH_HLEN;

	if ((void *)(headers + 1) > (void *)(long)skb->data_end ||
	    skb->protocol != bpf_htons(ETH_P_IP) || headers->udp.dest != bpf_htons(port))
		return NULL;
	return headers;
}

static __always_inline int remove_tunnel(struct __sk_buff *skb, __u16 port, __u64 flags)
{
	if (headers_for(skb, port))
		bpf_skb_adjust_room(skb, -(int)TUNNEL_LEN, BPF_ADJ_ROOM_MAC, flags);
	return TC_ACT_UNSPEC;
}

/* It calls no helper, so only the program's own return can give it away. */
SEC("tc")
int write_directly(struct __sk_buff *skb)
{
	struct headers *headers = headers_for(skb, 7001);

	if (headers)
		headers->udp.source ^= bpf_htons(1);
	return TC_ACT_UNSPEC;
}

/* It changes the same packets as write_directly(), but keeps their sum. */
SEC("tc")
int bystander(struct __sk_buff *skb)
{
	struct headers *headers = headers_for(skb, 7001);
	__be16 id;

	if (headers) {
		id = headers->ip.id;
		headers->ip.id = headers->udp.source;
		headers->udp.source = id;
	}
	return TC_ACT_UNSPEC;
}

SEC("tc")
int store_bytes(struct __sk_buff *skb)
{
	struct headers *headers = headers_for(skb, 7002);
	__be16 port;

	if (headers) {
		port = headers->udp.source ^ bpf_htons(1);
		bpf_skb_store_bytes(skb, ETH_HLEN + sizeof(headers->ip), &port, sizeof(port), 0);
	}
	return TC_ACT_UNSPEC;
}

SEC("tc")
int raise_level(struct __sk_buff *skb)
{
	if (headers_for(skb, 7003))
		bpf_csum_level(skb, BPF_CSUM_LEVEL_INC);
	return TC_ACT_UNSPEC;
}

SEC("tc")
int keep_level(struct __sk_buff *skb)
{
	return remove_tunnel(skb, 7004, BPF_F_ADJ_ROOM_NO_CSUM_RESET);
}

SEC("tc")
int reset_level(struct __sk_buff *skb)
{
	return remove_tunnel(skb, 7005, 0);
}

char program_license[] SEC("license") = "GPL";
