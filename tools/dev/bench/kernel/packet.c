// SPDX-License-Identifier: GPL-2.0
/* A GSO packet as the stack would build it: linear headers, and payload in 32 KB pages. */
#include <linux/random.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/tcp.h>
#include <net/udp.h>
#include <net/vxlan.h>

#include "packet.h"

#define HEADROOM	256
#define SOURCE		htonl(0xc0000201)
#define DESTINATION	htonl(0xc0000202)

static const struct in6_addr source6 = { .s6_addr = { 0x20, 0x01, 0x0d, 0xb8, [15] = 1 } };
static const struct in6_addr destination6 = { .s6_addr = { 0x20, 0x01, 0x0d, 0xb8, [15] = 2 } };

static int add_payload(struct sk_buff *skb, unsigned int len)
{
	while (skb->len < len) {
		unsigned int size = min_t(unsigned int, len - skb->len, SZ_32K);
		struct page *page = alloc_pages(GFP_KERNEL | __GFP_COMP, get_order(SZ_32K));

		if (!page)
			return -ENOMEM;
		get_random_bytes(page_address(page), size);
		skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, page, 0, size, SZ_32K);
	}
	return 0;
}

static void *push(struct sk_buff *skb, unsigned int len)
{
	return memset(skb_push(skb, len), 0, len);
}

static __sum16 seed(const struct sk_buff *skb, bool ipv6, u8 protocol)
{
	return ipv6 ? ~csum_ipv6_magic(&source6, &destination6, skb->len, protocol, 0) :
		      ~csum_tcpudp_magic(SOURCE, DESTINATION, skb->len, protocol, 0);
}

static void push_tcp(struct sk_buff *skb, bool ipv6)
{
	struct tcphdr *tcp = push(skb, sizeof(*tcp) + TCPOLEN_TSTAMP_ALIGNED);

	tcp->doff = (sizeof(*tcp) + TCPOLEN_TSTAMP_ALIGNED) / 4;
	tcp->ack = 1;
	tcp->psh = 1;
	tcp->check = seed(skb, ipv6, IPPROTO_TCP);
	skb_reset_transport_header(skb);
	skb->csum_offset = offsetof(struct tcphdr, check);
	skb_shinfo(skb)->gso_type = ipv6 ? SKB_GSO_TCPV6 : SKB_GSO_TCPV4;
}

static void push_udp(struct sk_buff *skb)
{
	struct udphdr *udp = push(skb, sizeof(*udp));

	udp->len = htons(skb->len);
	udp->check = seed(skb, false, IPPROTO_UDP);
	skb_reset_transport_header(skb);
}

static void push_ip(struct sk_buff *skb, bool ipv6, u8 protocol)
{
	struct ethhdr *eth;

	if (ipv6) {
		struct ipv6hdr *ip = push(skb, sizeof(*ip));

		ip->version = 6;
		ip->nexthdr = protocol;
		ip->saddr = source6;
		ip->daddr = destination6;
	} else {
		struct iphdr *ip = push(skb, sizeof(*ip));

		ip->version = 4;
		ip->ihl = sizeof(*ip) / 4;
		ip->protocol = protocol;
		ip->saddr = SOURCE;
		ip->daddr = DESTINATION;
	}
	skb_reset_network_header(skb);

	skb->protocol = htons(ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	eth = push(skb, sizeof(*eth));
	eth->h_proto = skb->protocol;
	skb_reset_mac_header(skb);
}

static void push_vxlan(struct sk_buff *skb)
{
	skb_reset_inner_headers(skb);
	skb_set_inner_protocol(skb, htons(ETH_P_TEB));
	skb->encapsulation = 1;
	skb_shinfo(skb)->gso_type |= SKB_GSO_UDP_TUNNEL_CSUM;
	push(skb, sizeof(struct vxlanhdr));
	push_udp(skb);
	push_ip(skb, false, IPPROTO_UDP);
}

/* @kind is tcp4, tcp6, udp4 or vxlan. */
struct sk_buff *bench_packet(const char *kind, unsigned int mss, unsigned int segments)
{
	bool ipv6 = !strcmp(kind, "tcp6"), udp = !strcmp(kind, "udp4");
	struct sk_buff *skb = alloc_skb(HEADROOM, GFP_KERNEL);

	if (!skb)
		return NULL;
	skb_reserve(skb, HEADROOM);
	if (add_payload(skb, mss * segments)) {
		kfree_skb(skb);
		return NULL;
	}

	if (udp) {
		push_udp(skb);
		skb->csum_offset = offsetof(struct udphdr, check);
		skb_shinfo(skb)->gso_type = SKB_GSO_UDP_L4;
	} else {
		push_tcp(skb, ipv6);
	}
	skb->ip_summed = CHECKSUM_PARTIAL;
	skb->csum_start = skb_headroom(skb);
	skb_shinfo(skb)->gso_size = mss;
	skb_shinfo(skb)->gso_segs = segments;

	push_ip(skb, ipv6, udp ? IPPROTO_UDP : IPPROTO_TCP);
	if (!strcmp(kind, "vxlan"))
		push_vxlan(skb);
	return skb;
}
