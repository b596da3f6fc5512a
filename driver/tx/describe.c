// SPDX-License-Identifier: GPL-2.0
/*
 * Translating an skb's offload metadata into a struct gso_request for the engine, which
 * is the library in gso/ that parses, segments and checksums packets.
 */
#include <net/dst.h>
#include <net/mpls.h>

#include "core/gso_type.h"
#include "tx/tx.h"

static u32 wirenic_fixed_id_flags(const struct sk_buff *skb, bool received)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type;
	bool outer = gso_type & SKB_GSO_TCP_FIXEDID, inner = gso_type & SKB_GSO_TCP_FIXEDID_INNER;

	if (!__is_defined(HAVE_FIXEDID_INNER) || !skb->encapsulation)
		return outer ? GSO_F_FIXED_ID : 0;
	/*
	 * Inside a UDP or GRE tunnel, the kernel's segmenter applies the outer header's
	 * flag to the inner header too. Do the same for packets that the stack sends.
	 */
	if (gso_type & (UDP_TUNNEL_TYPES | GRE_TYPES) && !received)
		inner = outer;
	return (outer ? GSO_F_FIXED_OUTER_ID : 0) | (inner ? GSO_F_FIXED_ID : 0);
}

/*
 * Only a link that stands in for veth offers MPLS segmentation. A label does not say
 * which protocol follows it, so that is taken from the skb's inner protocol.
 */
static void wirenic_describe_mpls(const struct sk_buff *skb, struct gso_request *request)
{
	if (skb->encapsulation || !eth_p_mpls(vlan_get_protocol(skb)) ||
	    (skb->inner_protocol != htons(ETH_P_IP) && skb->inner_protocol != htons(ETH_P_IPV6)))
		return;
	request->flags |= GSO_F_MPLS;
	request->inner_network = skb_inner_network_offset(skb);
}

static void wirenic_describe_gso(const struct sk_buff *skb, bool received,
				 struct gso_request *request)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type & ~(received ? SKB_GSO_FRAGLIST : 0);

	request->type = wirenic_gso_type(gso_type);
	request->mss = skb_shinfo(skb)->gso_size;
	/*
	 * The engine only copies the headers inside a UDP tunnel, so it cannot checksum
	 * GRE there.
	 */
	if (gso_type & UDP_TUNNEL_TYPES && gso_type & SKB_GSO_GRE_CSUM)
		request->type = GSO_TYPE_OTHER;
	if (gso_type & (SKB_GSO_TCP_FIXEDID | SKB_GSO_TCP_FIXEDID_INNER))
		request->flags |= wirenic_fixed_id_flags(skb, received);
	if (gso_type & SKB_GSO_TCP_ACCECN)
		request->flags |= GSO_F_ACCECN;
	if (gso_type & OUTER_CSUM_TYPES)
		request->flags |= GSO_F_OUTER_CSUM;
	if (gso_type & SKB_GSO_TUNNEL_REMCSUM)
		request->flags |= GSO_F_REMCSUM;
	if (gso_type & SKB_GSO_PARTIAL)
		request->flags |= GSO_F_PARTIAL;
	if (unlikely(skb->inner_protocol) && !received)
		wirenic_describe_mpls(skb, request);
}

/*
 * IPV6_DONTFRAG is not recorded in the skb, so this asks the socket. It misses a
 * request that was made for a single message, which the socket does not record either.
 */
static bool wirenic_sk_forbids_fragments(const struct sk_buff *skb)
{
	const struct sock *sk = skb->sk;

	return IS_ENABLED(CONFIG_IPV6) && sk && sk_fullsock(sk) && sk->sk_family == AF_INET6 &&
	       (sk->sk_type == SOCK_DGRAM || sk->sk_type == SOCK_RAW) && inet6_dontfrag(sk) &&
	       vlan_get_protocol(skb) == htons(ETH_P_IPV6);
}

/* For a packet without GSO that may exceed the wire's MTU, and then has to be cut anyway. */
static void wirenic_describe_oversize(const struct sk_buff *skb, struct gso_request *request)
{
	if (!wirenic_sk_forbids_fragments(skb))
		request->flags |= (skb->ignore_df ? GSO_F_IGNORE_DF : 0) |
				  (skb->sk ? GSO_F_LOCAL : 0);
	/*
	 * TCP sets gso_type even without GSO. Unless that says classic ECN, CWR may be
	 * part of an AccECN counter, so every segment keeps it, as GRO assumes.
	 */
	if (__is_defined(HAVE_GSO_ACCECN) && !(skb_shinfo(skb)->gso_type & SKB_GSO_TCP_ECN))
		request->flags |= GSO_F_ACCECN;
}

static void wirenic_describe_tunnel(const struct sk_buff *skb, struct gso_request *request)
{
	/* NSH and MPLS point the inner network header at their own header, and not at IP. */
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

static u32 wirenic_crc_flag(const struct sk_buff *skb)
{
	if (skb_csum_is_sctp((struct sk_buff *)skb))
		return GSO_F_CRC32C;
	/* No skb flag marks an FCoE CRC. The core also recognizes it by the protocol. */
	return vlan_get_protocol(skb) == htons(ETH_P_FCOE) ? GSO_F_FCOE_CRC : 0;
}

/* This is out of line, because a packet that needs at most a plain checksum never gets here. */
static noinline void wirenic_describe_offloads(const struct sk_buff *skb, bool received,
					       struct gso_request *request)
{
	if (request->flags & GSO_F_CSUM)
		request->flags |= wirenic_crc_flag(skb);
	if (skb_vlan_tag_present(skb)) {
		request->vlan_proto = ntohs(skb->vlan_proto);
		request->vlan_tci = skb_vlan_tag_get(skb);
	}
	if (skb_is_gso(skb))
		wirenic_describe_gso(skb, received, request);
	else if (unlikely(skb->len > request->wire_mtu))
		wirenic_describe_oversize(skb, request);
	if (skb->encapsulation)
		wirenic_describe_tunnel(skb, request);
}

static bool wirenic_may_have_crc(const struct sk_buff *skb)
{
	return skb_csum_is_sctp((struct sk_buff *)skb) ||
	       (skb->protocol != htons(ETH_P_IP) && skb->protocol != htons(ETH_P_IPV6));
}

/*
 * Fills in @request. @sender is NULL for a packet that a lower device received, to
 * which no MTU applies because it has already crossed a real wire.
 */
void wirenic_describe_skb(const struct wirenic *sender, const struct sk_buff *skb,
			  struct gso_request *request)
{
	bool partial = skb->ip_summed == CHECKSUM_PARTIAL;

	/* An initializer would compile to a string instruction, which is slow to start. */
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
	    skb_vlan_tag_present(skb) || (partial && wirenic_may_have_crc(skb)))
		wirenic_describe_offloads(skb, !sender, request);
}

/*
 * Returns true if @skb carries state that would be lost if it were cut into frames.
 * That includes a packet that ESP's GRO has decrypted, whose frames would not be those
 * that were on the wire.
 */
static bool wirenic_skb_has_state(struct sk_buff *skb)
{
	return skb_has_extensions(skb) || skb_nfct(skb) || skb_dst(skb) || skb_metadata_len(skb);
}

/*
 * Fills in @request for a packet that @wn's lower device received. A type of
 * GSO_TYPE_OTHER means that the packet must be passed on uncut.
 */
void wirenic_describe_received(const struct wirenic *wn, struct sk_buff *skb,
			       struct gso_request *request)
{
	bool verified = skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST ||
			(skb->ip_summed == CHECKSUM_UNNECESSARY && !skb->encapsulation);

	wirenic_describe_skb(NULL, skb, request);
	if (wirenic_skb_has_state(skb))
		request->type = GSO_TYPE_OTHER;
	if (request->type != GSO_TYPE_TCP4 && request->type != GSO_TYPE_TCP6 &&
	    request->type != GSO_TYPE_UDP)
		return;

	/* Fraglist GRO and LRO leave the first frame's checksum, and not a pseudo-header sum. */
	if (verified && skb->ip_summed != CHECKSUM_PARTIAL)
		request->flags |= GSO_F_CSUM | GSO_F_NO_SEED;
	if (request->flags & (GSO_F_TUNNEL | GSO_F_NO_SEED))
		gso_describe_merged(request, skb->data, skb_headlen(skb), &wn->ports);
}
