// SPDX-License-Identifier: GPL-2.0
/* Putting an skb's metadata in the engine's terms. */
#include <net/dst.h>
#include <net/mpls.h>

#include "tx/tx.h"

#define UDP_TUNNEL_TYPES	(SKB_GSO_UDP_TUNNEL | SKB_GSO_UDP_TUNNEL_CSUM)
#define GRE_TYPES		(SKB_GSO_GRE | SKB_GSO_GRE_CSUM)
#define OUTER_CSUM_TYPES	(SKB_GSO_UDP_TUNNEL_CSUM | SKB_GSO_GRE_CSUM)
#define MODIFIER_TYPES		(UDP_TUNNEL_TYPES | GRE_TYPES | SKB_GSO_IPXIP4 | SKB_GSO_IPXIP6 | \
				 SKB_GSO_TUNNEL_REMCSUM | SKB_GSO_PARTIAL | SKB_GSO_DODGY | \
				 SKB_GSO_TCP_ECN | SKB_GSO_TCP_ACCECN | SKB_GSO_TCP_FIXEDID | \
				 SKB_GSO_TCP_FIXEDID_INNER)

/* Any bit that is not named here makes it GSO_TYPE_OTHER. */
enum gso_type wirenic_gso_type(unsigned int gso_type)
{
	switch (gso_type & ~MODIFIER_TYPES) {
	case SKB_GSO_TCPV4:
		return GSO_TYPE_TCP4;
	case SKB_GSO_TCPV6:
		return GSO_TYPE_TCP6;
	case SKB_GSO_UDP_L4:
		return GSO_TYPE_UDP;
	case SKB_GSO_UDP:
		return GSO_TYPE_UFO;
	case SKB_GSO_SCTP:
		return GSO_TYPE_SCTP;
	default:
		return GSO_TYPE_OTHER;
	}
}

static u32 fixed_ids(const struct sk_buff *skb, bool received)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type;
	bool outer = gso_type & SKB_GSO_TCP_FIXEDID, inner = gso_type & SKB_GSO_TCP_FIXEDID_INNER;

	if (!__is_defined(HAVE_FIXEDID_INNER) || !skb->encapsulation)
		return outer ? GSO_F_FIXED_ID : 0;
	/* Behind UDP and GRE, the kernel's segmenter takes the inner header for an outer one. */
	if (gso_type & (UDP_TUNNEL_TYPES | GRE_TYPES) && !received)
		inner = outer;
	return (outer ? GSO_F_FIXED_OUTER_ID : 0) | (inner ? GSO_F_FIXED_ID : 0);
}

/* Only a veth offers to cut these. A label does not say what follows it, so the stack has to. */
static void describe_labels(const struct sk_buff *skb, struct gso_request *request)
{
	if (skb->encapsulation || !eth_p_mpls(vlan_get_protocol(skb)) ||
	    (skb->inner_protocol != htons(ETH_P_IP) && skb->inner_protocol != htons(ETH_P_IPV6)))
		return;
	request->flags |= GSO_F_MPLS;
	request->inner_network = skb_inner_network_offset(skb);
}

static void describe_gso(const struct sk_buff *skb, bool received, struct gso_request *request)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type & ~(received ? SKB_GSO_FRAGLIST : 0);

	request->type = wirenic_gso_type(gso_type);
	request->mss = skb_shinfo(skb)->gso_size;
	/* The engine copies whatever lies between UDP and the inner packet. */
	if (gso_type & UDP_TUNNEL_TYPES && gso_type & SKB_GSO_GRE_CSUM)
		request->type = GSO_TYPE_OTHER;
	if (gso_type & (SKB_GSO_TCP_FIXEDID | SKB_GSO_TCP_FIXEDID_INNER))
		request->flags |= fixed_ids(skb, received);
	if (gso_type & SKB_GSO_TCP_ACCECN)
		request->flags |= GSO_F_ACCECN;
	if (gso_type & OUTER_CSUM_TYPES)
		request->flags |= GSO_F_OUTER_CSUM;
	if (gso_type & SKB_GSO_TUNNEL_REMCSUM)
		request->flags |= GSO_F_REMCSUM;
	if (gso_type & SKB_GSO_PARTIAL)
		request->flags |= GSO_F_PARTIAL;
	if (unlikely(skb->inner_protocol) && !received)
		describe_labels(skb, request);
}

/* IPV6_DONTFRAG leaves no trace in the skb, and none in the socket if one message asked for it. */
static bool forbids_fragments(const struct sk_buff *skb)
{
	const struct sock *sk = skb->sk;

	return IS_ENABLED(CONFIG_IPV6) && sk && sk_fullsock(sk) && sk->sk_family == AF_INET6 &&
	       (sk->sk_type == SOCK_DGRAM || sk->sk_type == SOCK_RAW) && inet6_dontfrag(sk) &&
	       vlan_get_protocol(skb) == htons(ETH_P_IPV6);
}

static void describe_oversize(const struct sk_buff *skb, struct gso_request *request)
{
	if (!forbids_fragments(skb))
		request->flags |= (skb->ignore_df ? GSO_F_IGNORE_DF : 0) |
				  (skb->sk ? GSO_F_LOCAL : 0);
	/* TCP sets a type even without GSO. As in GRO, a CWR of unknown meaning is kept. */
	if (__is_defined(HAVE_GSO_ACCECN) && !(skb_shinfo(skb)->gso_type & SKB_GSO_TCP_ECN))
		request->flags |= GSO_F_ACCECN;
}

static void describe_tunnel(const struct sk_buff *skb, struct gso_request *request)
{
	/* These take the inner network header for their own, so it does not lead to IP. */
	if (skb->inner_protocol_type == ENCAP_TYPE_ETHER &&
	    (skb->inner_protocol == htons(ETH_P_NSH) ||
	     skb->inner_protocol == htons(ETH_P_MPLS_UC))) {
		if (skb_is_gso(skb))
			request->type = GSO_TYPE_OTHER;
		return;
	}
	request->flags |= GSO_F_TUNNEL;
	request->inner_network = skb_inner_network_offset(skb);
}

static u32 crc_flag(const struct sk_buff *skb)
{
	if (skb_csum_is_sctp((struct sk_buff *)skb))
		return GSO_F_CRC32C;
	/* Nothing but the protocol marks this one. The core decides by it too. */
	return vlan_get_protocol(skb) == htons(ETH_P_FCOE) ? GSO_F_FCOE_CRC : 0;
}

static noinline void describe_more(const struct sk_buff *skb, bool received,
				   struct gso_request *request)
{
	if (request->flags & GSO_F_CSUM)
		request->flags |= crc_flag(skb);
	if (skb_vlan_tag_present(skb)) {
		request->vlan_proto = ntohs(skb->vlan_proto);
		request->vlan_tci = skb_vlan_tag_get(skb);
	}
	if (skb_is_gso(skb))
		describe_gso(skb, received, request);
	else if (unlikely(skb->len > request->wire_mtu))
		describe_oversize(skb, request);
	if (skb->encapsulation)
		describe_tunnel(skb, request);
}

static bool may_have_crc(const struct sk_buff *skb)
{
	return skb_csum_is_sctp((struct sk_buff *)skb) ||
	       (skb->protocol != htons(ETH_P_IP) && skb->protocol != htons(ETH_P_IPV6));
}

/* @sender is NULL for what a lower device received, which has crossed its wire already. */
void wirenic_describe_skb(const struct wirenic *sender, const struct sk_buff *skb,
			  struct gso_request *request)
{
	bool partial = skb->ip_summed == CHECKSUM_PARTIAL;

	/* Field by field: an initializer compiles to a string instruction, which starts slowly. */
	request->len = skb->len;
	request->type = GSO_TYPE_NONE;
	request->flags = partial ? GSO_F_CSUM : 0;
	request->mss = 0;
	request->csum_start = partial ? skb_checksum_start_offset(skb) : 0;
	request->csum_offset = partial ? skb->csum_offset : 0;
	request->inner_network = 0;
	request->mtu = sender ? READ_ONCE(sender->dev->mtu) : ETH_MAX_MTU;
	request->wire_mtu = sender ? wirenic_wire_mtu(sender) : ETH_MAX_MTU;
	request->fragment_id = 0;
	request->vlan_proto = 0;
	request->vlan_tci = 0;

	if (skb_is_gso(skb) || skb->len > request->wire_mtu || skb->encapsulation ||
	    skb_vlan_tag_present(skb) || (partial && may_have_crc(skb)))
		describe_more(skb, !sender, request);
}

/*
 * Frames cannot carry what the stack below has attached to a packet, and after
 * ESP has been through GRO they would not be those of the wire either.
 */
static bool is_more_than_frames(struct sk_buff *skb)
{
	return skb_has_extensions(skb) || skb_nfct(skb) || skb_dst(skb) || skb_metadata_len(skb);
}

/* For what @wn's lower device received. GSO_TYPE_OTHER means that it has to stay as it is. */
void wirenic_describe_received(const struct wirenic *wn, struct sk_buff *skb,
			       struct gso_request *request)
{
	bool verified = skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST ||
			(skb->ip_summed == CHECKSUM_UNNECESSARY && !skb->encapsulation);

	wirenic_describe_skb(NULL, skb, request);
	if (is_more_than_frames(skb))
		request->type = GSO_TYPE_OTHER;
	if (request->type != GSO_TYPE_TCP4 && request->type != GSO_TYPE_TCP6 &&
	    request->type != GSO_TYPE_UDP)
		return;

	/* Fraglist GRO and LRO leave the first frame's checksum. */
	if (verified && skb->ip_summed != CHECKSUM_PARTIAL)
		request->flags |= GSO_F_CSUM | GSO_F_NO_SEED;
	if (request->flags & (GSO_F_TUNNEL | GSO_F_NO_SEED))
		gso_describe_merged(request, skb->data, skb_headlen(skb), &wn->ports);
}
