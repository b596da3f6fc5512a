// SPDX-License-Identifier: GPL-2.0
/*
 * ndo_features_check. A packet that the engine cannot handle, or that exceeds a limit
 * in the settings, is handed back: its features are cleared, so that the stack segments
 * or checksums it in software.
 */
#include <linux/sctp.h>

#include "core/gso_type.h"
#include "tx/steer.h"

#define MAX_TCP_HEADER_LEN	60

static netdev_features_t wirenic_gso_fallback(struct wirenic *wn, enum wirenic_event why,
					      netdev_features_t features)
{
	wirenic_count_event(wn, why);
	return features & ~NETIF_F_GSO_MASK;
}

/* Each frag_list member of an SCTP packet is one segment, so none can be joined or cut to fit. */
static netdev_features_t wirenic_check_sctp(struct wirenic *wn, const struct sk_buff *skb,
					    netdev_features_t features)
{
	unsigned int max_frags = wirenic_settings(wn)->tx_max_frags;
	unsigned int header_len = skb_network_header_len(skb) + sizeof(struct sctphdr);
	const struct sk_buff *member;
	unsigned int members = 0;

	skb_walk_frags(skb, member) {
		if (header_len + member->len > wirenic_wire_mtu(wn))
			return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_WIRE_MTU, features);
		members++;
	}
	if (max_frags && members > max_frags)
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_MAX_FRAGS, features);
	return features;
}

static netdev_features_t wirenic_check_gso_limits(struct wirenic *wn, const struct sk_buff *skb,
						  netdev_features_t features)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (skb->len > settings->tso_max_size)
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_MAX_SIZE, features);
	if (skb_is_gso_sctp(skb))
		return wirenic_check_sctp(wn, skb, features);
	if (skb_shinfo(skb)->gso_size < settings->tx_min_mss && !settings->tx_drop_small_mss)
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_MIN_MSS, features);
	if (skb_shinfo(skb)->gso_type & SKB_GSO_TUNNEL_REMCSUM)
		features &= ~NETIF_F_GSO_PARTIAL;
	return features;
}

static netdev_features_t wirenic_check_gso(struct wirenic *wn, const struct sk_buff *skb,
					   enum gso_status status, netdev_features_t features)
{
	if (status == GSO_UNSUPPORTED)
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_HEADERS, features);
	if (status == GSO_TOO_BIG)
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_WIRE_MTU, features);
	/* The stack could not segment a malformed packet either. xmit drops and counts it. */
	return status == GSO_OK ? wirenic_check_gso_limits(wn, skb, features) : features;
}

/*
 * Returns true for TCP from a trusted source, without a tunnel, whose headers are
 * certain to fit both the engine's limit and the wire's MTU. Those headers need no
 * parsing here.
 */
static bool wirenic_is_plain_tso(const struct wirenic *wn, const struct sk_buff *skb)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type & ~SKB_GSO_TCP_ACCECN;
	unsigned int most_header = skb_checksum_start_offset(skb) + MAX_TCP_HEADER_LEN;

	return (gso_type == SKB_GSO_TCPV4 || gso_type == SKB_GSO_TCPV6) && !skb->encapsulation &&
	       skb->ip_summed == CHECKSUM_PARTIAL &&
	       (skb->protocol == htons(ETH_P_IP) || skb->protocol == htons(ETH_P_IPV6)) &&
	       most_header < min_t(unsigned int, wirenic_wire_mtu(wn), GSO_LIMIT_HEADER);
}

/* Inspects a copy of the headers, for a packet in which they continue past the linear part. */
static noinline void wirenic_inspect_copy(struct sk_buff *skb, const struct gso_request *request,
					  struct gso_inspection *inspection)
{
	struct wirenic_descriptor descriptor = { .type = WIRENIC_TYPE_SKB, .skb = skb };

	wirenic_steer_from_copy(NULL, request, &descriptor, inspection);
}

static noinline netdev_features_t wirenic_check_headers(struct wirenic *wn, struct sk_buff *skb,
							bool offers_gso, bool limited_csum,
							netdev_features_t features)
{
	struct gso_inspection inspection;
	struct gso_request request;

	wirenic_describe_skb(wn, skb, &request);
	if (!gso_inspect(&request, skb->data, skb_headlen(skb), NULL, &inspection))
		wirenic_inspect_copy(skb, &request, &inspection);

	if (limited_csum &&
	    !wirenic_can_checksum(features, inspection.ip_version, inspection.simple_csum))
		return wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_CSUM, features) &
		       ~NETIF_F_CSUM_MASK;
	return offers_gso ? wirenic_check_gso(wn, skb, inspection.status, features) : features;
}

/*
 * Returns true if it depends on the headers whether the device can finish the checksum of @skb.
 * A NIC that segments tunnels also sums the TCP or UDP in them, as ice and bnxt do without
 * NETIF_F_HW_CSUM. The core sums any other protocol itself.
 */
static bool wirenic_csum_is_limited(struct sk_buff *skb, const struct net_device *dev,
				    netdev_features_t features)
{
	if (!(features & NETIF_F_CSUM_MASK) || features & NETIF_F_HW_CSUM ||
	    skb->ip_summed != CHECKSUM_PARTIAL || skb_csum_is_sctp(skb))
		return false;
	return !skb->encapsulation || !(dev->features & NETIF_F_GSO_ENCAP_ALL);
}

static noinline netdev_features_t wirenic_check_packet(struct sk_buff *skb, struct net_device *dev,
						       netdev_features_t features)
{
	bool offers_gso = skb_is_gso(skb) && net_gso_ok(dev->features | NETIF_F_GSO_ROBUST,
							skb_shinfo(skb)->gso_type);
	bool limited_csum = wirenic_csum_is_limited(skb, dev, features);
	struct wirenic *wn = netdev_priv(dev);

	if (skb_is_gso(skb) && wirenic_gso_type(skb_shinfo(skb)->gso_type) == GSO_TYPE_OTHER) {
		features = wirenic_gso_fallback(wn, WIRENIC_TX_FALLBACK_GSO_TYPE, features);
		offers_gso = false;
	}
	if (!offers_gso && !limited_csum)
		return features;

	rcu_read_lock();
	if (!limited_csum && wirenic_is_plain_tso(wn, skb))
		features = wirenic_check_gso_limits(wn, skb, features);
	else
		features = wirenic_check_headers(wn, skb, offers_gso, limited_csum, features);
	rcu_read_unlock();
	return features;
}

netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features)
{
	if (!skb_is_gso(skb) && features & NETIF_F_HW_CSUM)
		return features;
	return wirenic_check_packet(skb, dev, features);
}
