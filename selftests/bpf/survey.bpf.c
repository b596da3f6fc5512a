// SPDX-License-Identifier: GPL-2.0
/*
 * The survey's programs: each uses a helper that changes a packet, as its documentation asks.
 *
 * They are actions of tc. One that has made its change returns TC_ACT_PIPE, so the counter of the
 * action after it is the proof. One whose helper fails drops the packet.
 */
#include "../../examples/packet.bpf.h"

#include <linux/tcp.h>
#include <stdbool.h>
#include <stddef.h>

#define IP4_FIELD(name) (ETH_HLEN + offsetof(struct iphdr, name))
#define IP6_FIELD(name) (ETH_HLEN + offsetof(struct ipv6hdr, name))
#define RECOMPUTE BPF_F_RECOMPUTE_CSUM

static __always_inline int verdict(long error)
{
	return error ? TC_ACT_SHOT : TC_ACT_PIPE;
}

static __always_inline bool is_ipv4(const struct __sk_buff *skb)
{
	return skb->protocol == bpf_htons(ETH_P_IP);
}

static __always_inline __u16 fold(__u32 sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return ~(sum + (sum >> 16));
}

static __always_inline void seal(struct iphdr *ip)
{
	ip->check = 0;
	ip->check = fold(bpf_csum_diff(NULL, 0, (__be32 *)ip, sizeof(*ip), 0));
}

struct transport {
	__u32 start;
	__u32 check;
	__u64 flags;	/* for bpf_l4_csum_replace() */
};

/* For TCP or UDP right after an IP header without options. */
static __always_inline bool find_transport(struct __sk_buff *skb, struct transport *l4)
{
	__u32 where = is_ipv4(skb) ? IP4_FIELD(protocol) : IP6_FIELD(nexthdr);
	__u8 protocol = 0;

	bpf_skb_load_bytes(skb, where, &protocol, 1);
	l4->start = ETH_HLEN + (is_ipv4(skb) ? sizeof(struct iphdr) : sizeof(struct ipv6hdr));
	l4->check = l4->start + (protocol == IPPROTO_TCP ? offsetof(struct tcphdr, check) :
							   offsetof(struct udphdr, check));
	l4->flags = protocol == IPPROTO_UDP ? BPF_F_MARK_MANGLED_0 : 0;
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP;
}

/* An IPv4 header with a right checksum always has the same sum. IPv6's has no such luck. */
SEC("action")
int lower_ttl(struct __sk_buff *skb)
{
	__u32 where = is_ipv4(skb) ? IP4_FIELD(ttl) : IP6_FIELD(hop_limit);
	__u8 old, new;

	if (bpf_skb_load_bytes(skb, where, &old, 1))
		return TC_ACT_SHOT;
	new = old - 1;
	if (!is_ipv4(skb))
		return verdict(bpf_skb_store_bytes(skb, where, &new, 1, RECOMPUTE));
	return verdict(bpf_skb_store_bytes(skb, where, &new, 1, 0) ||
		       bpf_l3_csum_replace(skb, IP4_FIELD(check), bpf_htons(old << 8),
					   bpf_htons(new << 8), 2));
}

SEC("action")
int write_directly(struct __sk_buff *skb)
{
	struct ipv6hdr *ip = pulled_headers(skb, sizeof(*ip));
	__be32 old, new;

	if (!ip)
		return TC_ACT_SHOT;
	old = ((__be32 *)ip)[1];
	ip->hop_limit--;
	new = ((__be32 *)ip)[1];
	bpf_csum_update(skb, bpf_csum_diff(&old, 4, &new, 4, 0));
	return TC_ACT_PIPE;
}

/* The receiver's run undoes the sender's, as in flip_address(). */
SEC("action")
int flip_port(struct __sk_buff *skb)
{
	struct transport l4;
	__be16 old, new;

	if (!find_transport(skb, &l4) || bpf_skb_load_bytes(skb, l4.start, &old, 2))
		return TC_ACT_OK;
	new = old ^ bpf_htons(1);
	return verdict(bpf_skb_store_bytes(skb, l4.start, &new, 2, 0) ||
		       bpf_l4_csum_replace(skb, l4.check, old, new, l4.flags | 2));
}

SEC("action")
int flip_address(struct __sk_buff *skb)
{
	__u32 where = is_ipv4(skb) ? IP4_FIELD(saddr) : IP6_FIELD(saddr);
	struct transport l4;
	__be32 old, new;

	if (!find_transport(skb, &l4) || bpf_skb_load_bytes(skb, where, &old, 4))
		return TC_ACT_OK;
	new = old ^ bpf_htonl(0x100);
	l4.flags |= BPF_F_PSEUDO_HDR;
	if (is_ipv4(skb))
		return verdict(bpf_skb_store_bytes(skb, where, &new, 4, 0) ||
			       bpf_l3_csum_replace(skb, IP4_FIELD(check), old, new, 4) ||
			       bpf_l4_csum_replace(skb, l4.check, old, new, l4.flags | 4));
	return verdict(bpf_skb_store_bytes(skb, where, &new, 4, RECOMPUTE) ||
		       bpf_l4_csum_replace(skb, l4.check, 0, bpf_csum_diff(&old, 4, &new, 4, 0),
					   l4.flags));
}

/* Makes @outer the header of a tunnel that adds @len bytes to an IPv4 packet. */
static __always_inline long plan_outer(struct __sk_buff *skb, struct iphdr *outer, __u8 protocol,
				       __u32 len)
{
	if (bpf_skb_load_bytes(skb, ETH_HLEN, outer, sizeof(*outer)))
		return -1;
	outer->protocol = protocol;
	outer->frag_off = 0;
	outer->tot_len = bpf_htons(bpf_ntohs(outer->tot_len) + len);
	seal(outer);
	return 0;
}

static __always_inline long add_outer(struct __sk_buff *skb, void *headers, __u32 len, __u64 flags)
{
	flags |= BPF_F_ADJ_ROOM_FIXED_GSO | BPF_F_ADJ_ROOM_ENCAP_L3_IPV4;
	return bpf_skb_adjust_room(skb, len, BPF_ADJ_ROOM_MAC, flags) ||
	       bpf_skb_store_bytes(skb, ETH_HLEN, headers, len, RECOMPUTE);
}

SEC("action")
int push_ipip(struct __sk_buff *skb)
{
	struct iphdr outer;

	return verdict(plan_outer(skb, &outer, IPPROTO_IPIP, sizeof(outer)) ||
		       add_outer(skb, &outer, sizeof(outer), 0));
}

SEC("action")
int pop_ipip(struct __sk_buff *skb)
{
	return verdict(bpf_skb_adjust_room(skb, -(int)sizeof(struct iphdr), BPF_ADJ_ROOM_MAC,
					   BPF_F_ADJ_ROOM_FIXED_GSO));
}

struct udp_tunnel {
	struct iphdr ip;
	struct udphdr udp;
};

SEC("action")
int push_udp(struct __sk_buff *skb)
{
	struct udp_tunnel outer = { .udp = { bpf_htons(5555), bpf_htons(5555) } };

	if (plan_outer(skb, &outer.ip, IPPROTO_UDP, sizeof(outer)))
		return TC_ACT_SHOT;
	outer.udp.len = bpf_htons(bpf_ntohs(outer.ip.tot_len) - sizeof(outer.ip));
	return verdict(add_outer(skb, &outer, sizeof(outer), BPF_F_ADJ_ROOM_ENCAP_L4_UDP));
}

SEC("action")
int pop_udp(struct __sk_buff *skb)
{
	return verdict(bpf_skb_adjust_room(skb, -(int)sizeof(struct udp_tunnel), BPF_ADJ_ROOM_MAC,
					   BPF_F_ADJ_ROOM_FIXED_GSO));
}

/* Destination options that hold only padding. */
struct padding {
	__u8 nexthdr, hdrlen, type, len, zeros[4];
};

/* Sets the next header, and adds @growth to the length. */
static __always_inline long relink(struct __sk_buff *skb, struct ipv6hdr *ip, __u8 next, int growth)
{
	ip->nexthdr = next;
	ip->payload_len = bpf_htons(bpf_ntohs(ip->payload_len) + growth);
	return bpf_skb_adjust_room(skb, growth, BPF_ADJ_ROOM_NET, BPF_F_ADJ_ROOM_FIXED_GSO) ||
	       bpf_skb_store_bytes(skb, ETH_HLEN, ip, sizeof(*ip), RECOMPUTE);
}

SEC("action")
int push_options(struct __sk_buff *skb)
{
	struct padding options = { .type = 1, .len = sizeof(options.zeros) };
	struct ipv6hdr ip;

	if (bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof(ip)))
		return TC_ACT_SHOT;
	options.nexthdr = ip.nexthdr;
	return verdict(relink(skb, &ip, IPPROTO_DSTOPTS, sizeof(options)) ||
		       bpf_skb_store_bytes(skb, ETH_HLEN + sizeof(ip), &options, sizeof(options),
					   RECOMPUTE));
}

SEC("action")
int pop_options(struct __sk_buff *skb)
{
	struct ipv6hdr ip;
	__u8 next;

	return verdict(bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof(ip)) ||
		       bpf_skb_load_bytes(skb, ETH_HLEN + sizeof(ip), &next, 1) ||
		       relink(skb, &ip, next, -(int)sizeof(struct padding)));
}

/* At ingress the Ethernet header is not part of skb->csum. */
static __always_inline long translate(struct __sk_buff *skb, __be16 type, void *header, __u32 len)
{
	return bpf_skb_change_proto(skb, type, 0) ||
	       bpf_skb_store_bytes(skb, offsetof(struct ethhdr, h_proto), &type, 2, 0) ||
	       bpf_skb_store_bytes(skb, ETH_HLEN, header, len, RECOMPUTE);
}

/* The prefix 64:ff9b::/96 sums to zero, so the transport's checksum stays right. */
SEC("action")
int to_ipv6(struct __sk_buff *skb)
{
	struct ipv6hdr new = { .version = 6 };
	struct iphdr old;

	if (bpf_skb_load_bytes(skb, ETH_HLEN, &old, sizeof(old)))
		return TC_ACT_SHOT;
	new.payload_len = bpf_htons(bpf_ntohs(old.tot_len) - sizeof(old));
	new.nexthdr = old.protocol;
	new.hop_limit = old.ttl;
	new.saddr.in6_u.u6_addr32[0] = bpf_htonl(0x64ff9b);
	new.daddr.in6_u.u6_addr32[0] = bpf_htonl(0x64ff9b);
	new.saddr.in6_u.u6_addr32[3] = old.saddr;
	new.daddr.in6_u.u6_addr32[3] = old.daddr;
	return verdict(translate(skb, bpf_htons(ETH_P_IPV6), &new, sizeof(new)));
}

SEC("action")
int to_ipv4(struct __sk_buff *skb)
{
	struct iphdr new = { .version = 4, .ihl = 5, .frag_off = bpf_htons(0x4000) };
	struct ipv6hdr old;

	if (bpf_skb_load_bytes(skb, ETH_HLEN, &old, sizeof(old)))
		return TC_ACT_SHOT;
	new.tot_len = bpf_htons(bpf_ntohs(old.payload_len) + sizeof(new));
	new.protocol = old.nexthdr;
	new.ttl = old.hop_limit;
	new.saddr = old.saddr.in6_u.u6_addr32[3];
	new.daddr = old.daddr.in6_u.u6_addr32[3];
	seal(&new);
	return verdict(translate(skb, bpf_htons(ETH_P_IP), &new, sizeof(new)));
}

/* The helper is not for GSO packets. */
SEC("action")
int grow_tail(struct __sk_buff *skb)
{
	return skb->gso_size ? TC_ACT_OK : verdict(bpf_skb_change_tail(skb, skb->len + 9, 0));
}

SEC("action")
int trim_tail(struct __sk_buff *skb)
{
	return skb->gso_size ? TC_ACT_OK : verdict(bpf_skb_change_tail(skb, skb->len - 9, 0));
}

SEC("action")
int pull_all(struct __sk_buff *skb)
{
	return verdict(bpf_skb_pull_data(skb, skb->len));
}

SEC("action")
int push_vlan(struct __sk_buff *skb)
{
	return verdict(bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021Q), 7));
}

SEC("action")
int pop_vlan(struct __sk_buff *skb)
{
	return verdict(bpf_skb_vlan_pop(skb));
}

SEC("action")
int mark_congestion(struct __sk_buff *skb)
{
	bpf_skb_pull_data(skb, ETH_HLEN + sizeof(struct ipv6hdr));
	return bpf_skb_ecn_set_ce(skb) ? TC_ACT_PIPE : TC_ACT_OK;
}

/* The ports of the namespace between the hosts are 100 and 101. */
static __always_inline __u32 other_port(const struct __sk_buff *skb)
{
	return skb->ifindex ^ 1;
}

SEC("action")
int redirect(struct __sk_buff *skb)
{
	return bpf_redirect(other_port(skb), 0);
}

SEC("action")
int redirect_clone(struct __sk_buff *skb)
{
	bpf_clone_redirect(skb, other_port(skb), 0);
	return TC_ACT_STOLEN;
}

SEC("action")
int redirect_neigh(struct __sk_buff *skb)
{
	return bpf_redirect_neigh(other_port(skb), NULL, 0, 0);
}

SEC("action")
int redirect_peer(struct __sk_buff *skb)
{
	return bpf_redirect_peer(other_port(skb), 0);
}

/* From a tunnel without a link layer to the input of an Ethernet device, whose index is 100. */
SEC("action")
int add_ethernet(struct __sk_buff *skb)
{
	struct ethhdr header = { .h_dest = { 2, 0, 0, 0, 1, 0 }, .h_proto = skb->protocol };

	if (bpf_skb_change_head(skb, sizeof(header), 0) ||
	    bpf_skb_store_bytes(skb, 0, &header, sizeof(header), 0))
		return TC_ACT_SHOT;
	return bpf_redirect(100, BPF_F_INGRESS);
}

/* Host N of any network is at 192.0.2.N. */
SEC("action")
int set_tunnel_key(struct __sk_buff *skb)
{
	struct bpf_tunnel_key key = { .tunnel_id = 1, .tunnel_ttl = 64 };
	__u8 host = 0;

	bpf_skb_load_bytes(skb, is_ipv4(skb) ? IP4_FIELD(daddr) + 3 : IP6_FIELD(daddr) + 15,
			   &host, 1);
	key.remote_ipv4 = 0xc0000200 | host;
	return verdict(bpf_skb_set_tunnel_key(skb, &key, sizeof(key), 0));
}

/* For a route, where the packet starts at its IP header. The tunnel is between the hosts' links. */
static __always_inline int encapsulate(struct __sk_buff *skb)
{
	struct iphdr outer;

	if (bpf_skb_load_bytes(skb, 0, &outer, sizeof(outer)))
		return BPF_DROP;
	outer.protocol = IPPROTO_IPIP;
	outer.frag_off = 0;
	outer.tot_len = bpf_htons(skb->len + sizeof(outer));
	outer.saddr = bpf_htonl(0xc0000200 | (bpf_ntohl(outer.saddr) & 0xff));
	outer.daddr = bpf_htonl(0xc0000200 | (bpf_ntohl(outer.daddr) & 0xff));
	seal(&outer);
	if (bpf_lwt_push_encap(skb, BPF_LWT_ENCAP_IP, &outer, sizeof(outer)))
		return BPF_DROP;
	return BPF_LWT_REROUTE;
}

SEC("lwt_xmit")
int encap_on_xmit(struct __sk_buff *skb)
{
	return encapsulate(skb);
}

SEC("lwt_in")
int encap_on_input(struct __sk_buff *skb)
{
	return encapsulate(skb);
}

/* XDP has no helper for skb->csum: the driver or the core must forget it. */
SEC("xdp.frags")
int xdp_lower_hops(struct xdp_md *xdp)
{
	__u8 hops;

	if (bpf_xdp_load_bytes(xdp, IP6_FIELD(hop_limit), &hops, 1))
		return XDP_DROP;
	hops--;
	return bpf_xdp_store_bytes(xdp, IP6_FIELD(hop_limit), &hops, 1) ? XDP_DROP : XDP_PASS;
}

char _license[] SEC("license") = "GPL";
