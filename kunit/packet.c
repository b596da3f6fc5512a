// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <linux/sctp.h>
#include <net/geneve.h>
#include <net/gre.h>
#include <net/ip6_checksum.h>
#include <net/ipv6.h>
#include <net/tcp.h>
#include <net/vxlan.h>

#include "packet.h"

#define HEADROOM	128

/* Two spare bytes align the IP header. */
static u8 buffer[2 + PACKET_MAX] __aligned(4);

struct writer {
	struct packet *p;
	struct rnd_state random;
};

/* Fields that the caller does not set stay random. */
static void *put(struct writer *w, unsigned int len)
{
	void *at = w->p->bytes + w->p->len;

	w->p->len += len;
	return memcpy(at, noise + draw(&w->random, 0, NOISE_LEN - PACKET_MAX), len);
}

static void put_bytes(struct writer *w, const u8 *bytes, unsigned int len)
{
	memcpy(put(w, len), bytes, len);
}

#define PUT_BYTES(w, ...)	put_bytes(w, (u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }))

static __be16 ethertype(const struct ip_header *ip)
{
	return htons(ip->v6 ? ETH_P_IPV6 : ETH_P_IP);
}

static void put_ethernet(struct writer *w, unsigned int tags, const struct ip_header *ip)
{
	u8 *addresses = put(w, 2 * ETH_ALEN);

	addresses[0] = 2;
	addresses[ETH_ALEN] = 2;
	for (; tags; tags--)
		put_unaligned_be16(tags > 1 ? ETH_P_8021AD : ETH_P_8021Q, put(w, VLAN_HLEN));
	put_unaligned(ethertype(ip), (__be16 *)put(w, 2));
}

static void put_ipv4(struct writer *w, struct ip_header *ip, u8 protocol)
{
	struct iphdr *header = put(w, sizeof(*header));

	if (ip->extras & EXTRA_EVERY_HOP)
		PUT_BYTES(w, IPOPT_RA, 4, 0, 0);
	if (ip->extras & EXTRA_FIRST)
		PUT_BYTES(w, IPOPT_TS, 8, 9, 0, 1, 2, 3, 4);
	if (ip->extras & EXTRA_ROUTE)
		PUT_BYTES(w, IPOPT_NOP, IPOPT_RR, 7, 8, 192, 0, 2, 1);
	if (ip->extras & EXTRA_LAST)
		PUT_BYTES(w, IPOPT_NOP, IPOPT_END, 0, 0);

	header->version = 4;
	header->ihl = (w->p->len - ip->start) / 4;
	header->frag_off = ip->may_fragment ? 0 : htons(IP_DF);
	header->protocol = protocol;
	ip->destination = ip->start + offsetof(struct iphdr, daddr);
}

static u8 *put_extension(struct writer *w, u8 **next, u8 type, unsigned int len)
{
	u8 *header = put(w, len);

	**next = type;
	*next = header;
	header[1] = len / 8 - 1;
	return header;
}

/* One option from the experimental range, which a receiver skips */
static void put_options(struct writer *w, u8 **next, u8 type)
{
	unsigned int len = 8 * draw(&w->random, 1, 2);
	u8 *header = put_extension(w, next, type, len);

	header[2] = 0x1e;
	header[3] = len - 4;
}

/* BIG TCP once came with a hop-by-hop option that held its length. */
static bool is_jumbo(const struct packet *p)
{
	return __is_defined(HAVE_JUMBO_HEADER) && p->payload_len > GSO_LEGACY_MAX_SIZE;
}

static void put_ipv6(struct writer *w, struct ip_header *ip, u8 protocol)
{
	struct ipv6hdr *header = put(w, sizeof(*header));
	u8 *next = &header->nexthdr;

	header->version = 6;
	ip->destination = ip->start + offsetof(struct ipv6hdr, daddr);
	if (is_jumbo(w->p)) {
		u8 *option = put_extension(w, &next, NEXTHDR_HOP, 8) + 2;

		option[0] = IPV6_TLV_JUMBO;
		option[1] = 4;
	}
	if (ip->extras & EXTRA_EVERY_HOP)
		put_options(w, &next, NEXTHDR_HOP);
	if (ip->extras & EXTRA_FIRST)
		put_options(w, &next, NEXTHDR_DEST);
	if (ip->extras & EXTRA_ROUTE) {
		struct ipv6_rt_hdr *route = (void *)put_extension(w, &next, NEXTHDR_ROUTING, 24);

		route->type = IPV6_SRCRT_TYPE_4;
		route->segments_left = !!(ip->extras & EXTRA_REROUTE);
		if (route->segments_left)
			ip->destination = w->p->len - sizeof(struct in6_addr);
	}
	ip->unfragmentable = w->p->len;
	if (ip->extras & EXTRA_LAST)
		put_options(w, &next, NEXTHDR_DEST);
	if (!(ip->extras & EXTRA_ROUTE))
		ip->unfragmentable = w->p->len;
	*next = protocol;
}

static void put_ip(struct writer *w, struct ip_header *ip, u8 protocol)
{
	ip->start = w->p->len;
	(ip->v6 ? put_ipv6 : put_ipv4)(w, ip, protocol);
	ip->end = w->p->len;
}

static void put_udp_tunnel(struct writer *w)
{
	struct packet *p = w->p;
	struct udphdr *udp;

	put_ip(w, &p->outer, IPPROTO_UDP);
	udp = put(w, sizeof(*udp));
	udp->dest = htons(p->tunnel == VXLAN ? VXLAN_PORT : GENEVE_PORT);
	if (p->tunnel == VXLAN) {
		((struct vxlanhdr *)put(w, sizeof(struct vxlanhdr)))->vx_flags = VXLAN_HF_VNI;
	} else {
		struct genevehdr *geneve = put(w, sizeof(*geneve) + 4 * p->tunnel_options);

		geneve->ver = 0;
		geneve->opt_len = p->tunnel_options;
		geneve->proto_type = htons(ETH_P_TEB);
	}
}

static void put_gre(struct writer *w)
{
	struct packet *p = w->p;
	struct gre_base_hdr *gre;

	put_ip(w, &p->outer, IPPROTO_GRE);
	gre = put(w, sizeof(*gre));
	gre->flags = (p->outer_checksum ? GRE_CSUM : 0) | (p->tunnel_options ? GRE_KEY : 0);
	gre->protocol = p->tunnel == GRETAP ? htons(ETH_P_TEB) : ethertype(&p->ip);
	if (p->outer_checksum)
		PUT_BYTES(w, 0, 0, 0, 0);
	if (p->tunnel_options)
		put(w, 4);
}

static bool is_udp_tunnel(const struct packet *p)
{
	return p->tunnel == VXLAN || p->tunnel == GENEVE;
}

static bool carries_ethernet(const struct packet *p)
{
	return is_udp_tunnel(p) || p->tunnel == GRETAP;
}

static void put_tunnel(struct writer *w)
{
	struct packet *p = w->p;

	if (p->tunnel == IP_IN_IP)
		put_ip(w, &p->outer, p->ip.v6 ? IPPROTO_IPV6 : IPPROTO_IPIP);
	else if (is_udp_tunnel(p))
		put_udp_tunnel(w);
	else
		put_gre(w);
	p->inner_mac = p->len;
	if (carries_ethernet(p))
		put_ethernet(w, 0, &p->ip);
}

static void put_transport(struct writer *w)
{
	struct packet *p = w->p;

	if (p->protocol == IPPROTO_TCP) {
		struct tcphdr *tcp = put(w, sizeof(*tcp) + 4 * p->tcp_options);

		tcp->doff = sizeof(*tcp) / 4 + p->tcp_options;
		tcp->res1 = 0;
		tcp_flag_byte(tcp) = TCPHDR_ACK | p->tcp_flags;
		p->checksum = p->ip.end + offsetof(struct tcphdr, check);
	} else if (p->protocol == IPPROTO_UDP) {
		struct udphdr *udp = put(w, sizeof(*udp));

		udp->len = htons(sizeof(*udp) + p->payload_len);
		p->checksum = p->ip.end + offsetof(struct udphdr, check);
	} else if (p->protocol == IPPROTO_SCTP) {
		memset(put(w, sizeof(struct sctphdr)) + offsetof(struct sctphdr, checksum), 0, 4);
		p->checksum = p->ip.end + offsetof(struct sctphdr, checksum);
	}
}

static void set_ip_length(struct packet *p, const struct ip_header *ip)
{
	struct ipv6hdr *v6 = (void *)p->bytes + ip->start;
	struct iphdr *v4 = (void *)v6;
	unsigned int len = p->len - ip->start;

	if (!ip->v6) {
		v4->tot_len = len > U16_MAX ? 0 : htons(len);
		ip_send_check(v4);
		return;
	}

	len -= sizeof(*v6);
	v6->payload_len = len > U16_MAX ? 0 : htons(len);
	if (is_jumbo(p))
		put_unaligned_be32(len, (u8 *)(v6 + 1) + 4);
}

/* The checksum of @ip's pseudo-header and @sum */
static __sum16 with_pseudo(const struct packet *p, const struct ip_header *ip, u8 protocol,
			   __wsum sum)
{
	const void *to = p->bytes + ip->destination;
	const struct ipv6hdr *v6 = (void *)p->bytes + ip->start;
	const struct iphdr *v4 = (void *)v6;
	unsigned int len = p->len - ip->end;

	sum = csum_add(sum, (__force __wsum)htonl(len));
	if (ip->v6)
		return csum_ipv6_magic(&v6->saddr, to, 0, protocol, sum);
	return csum_tcpudp_magic(v4->saddr, *(const __be32 *)to, 0, protocol, sum);
}

/* A whole packet's outer checksum is final: the inner packet will sum to its seed's inverse. */
static void set_outer_checksum(struct packet *p)
{
	struct udphdr *udp = (void *)p->bytes + p->outer.end;
	__wsum sum = ~csum_unfold(*(__sum16 *)(p->bytes + p->checksum));

	if (is_udp_tunnel(p)) {
		udp->len = htons(p->len - p->outer.end);
		udp->check = 0;
	}
	if (!p->outer_checksum)
		return;

	sum = csum_partial(udp, p->ip.end - p->outer.end, sum);
	if (is_udp_tunnel(p) && p->cut)
		udp->check = ~with_pseudo(p, &p->outer, IPPROTO_UDP, 0);
	else if (is_udp_tunnel(p))
		udp->check = with_pseudo(p, &p->outer, IPPROTO_UDP, sum) ?: CSUM_MANGLED_0;
	else if (!p->cut)
		((struct gre_full_hdr *)udp)->csum = (__force __be16)csum_fold(sum);
}

void packet_write(struct packet *p)
{
	struct writer w = { .p = p };

	seed_random(&w.random, p->seed);
	p->bytes = buffer + 2;
	p->len = 0;
	p->checksum = 0;

	put_ethernet(&w, p->tags, outermost(p));
	if (p->tunnel)
		put_tunnel(&w);
	put_ip(&w, &p->ip, p->protocol);
	put_transport(&w);
	p->payload = p->len;
	put(&w, p->payload_len);

	set_ip_length(p, &p->ip);
	if (p->protocol == IPPROTO_TCP || p->protocol == IPPROTO_UDP)
		*(__sum16 *)(p->bytes + p->checksum) = ~with_pseudo(p, &p->ip, p->protocol, 0);
	if (p->tunnel) {
		set_ip_length(p, &p->outer);
		set_outer_checksum(p);
	}
}

static unsigned int ecn_type(const struct packet *p)
{
	if (p->accurate_ecn)
		return SKB_GSO_TCP_ACCECN;
	return p->tcp_flags & TCPHDR_CWR ? SKB_GSO_TCP_ECN : 0;
}

static unsigned int gso_type(const struct packet *p)
{
	unsigned int type = p->fixed_outer_id ? SKB_GSO_TCP_FIXEDID : 0;

	if (p->fixed_id)
		type |= p->tunnel && __is_defined(HAVE_FIXEDID_INNER) ? SKB_GSO_TCP_FIXEDID_INNER :
								      SKB_GSO_TCP_FIXEDID;
	if (p->protocol == IPPROTO_TCP)
		type |= (p->ip.v6 ? SKB_GSO_TCPV6 : SKB_GSO_TCPV4) | ecn_type(p);
	else if (p->protocol == IPPROTO_UDP)
		type |= p->cut == UFO ? SKB_GSO_UDP | SKB_GSO_DODGY : SKB_GSO_UDP_L4;
	else
		type |= SKB_GSO_SCTP;

	if (p->tunnel == IP_IN_IP)
		type |= p->outer.v6 ? SKB_GSO_IPXIP6 : SKB_GSO_IPXIP4;
	else if (is_udp_tunnel(p))
		type |= p->outer_checksum ? SKB_GSO_UDP_TUNNEL_CSUM : SKB_GSO_UDP_TUNNEL;
	else if (p->tunnel)
		type |= p->outer_checksum ? SKB_GSO_GRE_CSUM : SKB_GSO_GRE;
	return type | (p->remote_checksum ? SKB_GSO_TUNNEL_REMCSUM : 0);
}

static void mark_tunnel(struct sk_buff *skb, const struct packet *p)
{
	skb->encapsulation = 1;
	skb_set_inner_mac_header(skb, p->inner_mac);
	skb_set_inner_network_header(skb, p->ip.start);
	skb_set_inner_transport_header(skb, p->ip.end);
	if (p->tunnel == IP_IN_IP)
		skb_set_inner_ipproto(skb, p->ip.v6 ? IPPROTO_IPV6 : IPPROTO_IPIP);
	else
		skb_set_inner_protocol(skb, carries_ethernet(p) ? htons(ETH_P_TEB) :
					    ethertype(&p->ip));
}

/* SCTP's segments are members of the frag_list, each a multiple of four bytes. */
static struct sk_buff *build_sctp_segments(const struct packet *p, unsigned int *segments)
{
	struct wirenic_piece pieces[16];
	struct wirenic_shape shape = {
		.headroom = HEADROOM, .head = p->payload, .chunk = p->mss,
		.links = WIRENIC_LINKS_LIST, .pieces = pieces, .nr_pieces = ARRAY_SIZE(pieces),
	};
	struct rnd_state random;
	struct sk_buff *skb;
	unsigned int i;

	seed_random(&random, p->seed);
	for (i = 0; i < ARRAY_SIZE(pieces); i++)
		pieces[i] = (struct wirenic_piece){ 4 * draw(&random, 1, p->mss / 4), 1 };
	skb = wirenic_shape_build(&shape, p->bytes, p->len, GFP_KERNEL);
	*segments = skb ? take_census(skb).members : 0;
	return skb;
}

struct sk_buff *packet_skb(struct kunit *test, const struct packet *p)
{
	const struct wirenic_shape linear = { .headroom = HEADROOM, .head = p->len };
	bool by_frags = p->cut && p->protocol == IPPROTO_SCTP;
	unsigned int segments = p->cut ? DIV_ROUND_UP(p->payload_len, p->mss) : 0;
	struct sk_buff *skb = by_frags ? build_sctp_segments(p, &segments) :
			      wirenic_shape_build(&linear, p->bytes, p->len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_reset_mac_header(skb);
	skb_set_network_header(skb, outermost(p)->start);
	skb_set_transport_header(skb, outermost(p)->end);
	skb->protocol = eth_hdr(skb)->h_proto;
	if (p->inserted_tag)
		__vlan_hwaccel_put_tag(skb, htons(p->inserted_tag), hash_32(p->seed + 1, 16));
	if (p->tunnel)
		mark_tunnel(skb, p);
	if (p->checksum) {
		skb->ip_summed = CHECKSUM_PARTIAL;
		skb->csum_start = HEADROOM + p->ip.end;
		skb->csum_offset = p->checksum - p->ip.end;
		skb->csum_not_inet = p->protocol == IPPROTO_SCTP;
	}
	if (p->cut) {
		skb_shinfo(skb)->gso_type = gso_type(p);
		skb_shinfo(skb)->gso_size = by_frags ? GSO_BY_FRAGS : p->mss;
		skb_shinfo(skb)->gso_segs = segments;
	} else if (p->protocol == IPPROTO_TCP) {
		/* TCP says what CWR means even of a single segment. */
		skb_shinfo(skb)->gso_type = ecn_type(p);
	}
	return skb;
}

/* Consumes @skb. */
struct sk_buff *reshape(struct kunit *test, struct sk_buff *skb, const struct wirenic_shape *shape)
{
	struct sk_buff *copy = wirenic_shape_copy(shape, skb, GFP_KERNEL);

	consume_skb(skb);
	KUNIT_ASSERT_NOT_NULL(test, copy);
	return copy;
}
