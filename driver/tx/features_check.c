// SPDX-License-Identifier: GPL-2.0
/* ndo_features_check: handing back to the stack what the engine or the settings rule out. */
#include <linux/sctp.h>

#include "tx/steer.h"

#define MAX_TCP_HEADER_LEN	60

static netdev_features_t hand_back(struct wirenic *wn, enum wirenic_event why,
				   netdev_features_t features)
{
	wirenic_count_event(wn, why);
	return features & ~NETIF_F_GSO_MASK;
}

/* SCTP's segments are its frag_list members, which can be neither merged nor cut. */
static netdev_features_t check_sctp(struct wirenic *wn, const struct sk_buff *skb,
				    netdev_features_t features)
{
	unsigned int max_frags = wirenic_settings(wn)->tx_max_frags;
	unsigned int header_len = skb_network_header_len(skb) + sizeof(struct sctphdr);
	const struct sk_buff *member;
	unsigned int members = 0;

	skb_walk_frags(skb, member) {
		if (header_len + member->len > wirenic_wire_mtu(wn))
			return hand_back(wn, WIRENIC_TX_FALLBACK_WIRE_MTU, features);
		members++;
	}
	if (max_frags && members > max_frags)
		return hand_back(wn, WIRENIC_TX_FALLBACK_MAX_FRAGS, features);
	return features;
}

static netdev_features_t check_limits(struct wirenic *wn, const struct sk_buff *skb,
				      netdev_features_t features)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (skb->len > settings->tso_max_size)
		return hand_back(wn, WIRENIC_TX_FALLBACK_MAX_SIZE, features);
	if (skb_is_gso_sctp(skb))
		return check_sctp(wn, skb, features);
	if (skb_shinfo(skb)->gso_size < settings->tx_min_mss)
		return hand_back(wn, WIRENIC_TX_FALLBACK_MIN_MSS, features);
	if (skb_shinfo(skb)->gso_type & SKB_GSO_TUNNEL_REMCSUM)
		features &= ~NETIF_F_GSO_PARTIAL;
	return features;
}

static netdev_features_t check_gso(struct wirenic *wn, const struct sk_buff *skb,
				   enum gso_status status, netdev_features_t features)
{
	if (status == GSO_UNSUPPORTED)
		return hand_back(wn, WIRENIC_TX_FALLBACK_HEADERS, features);
	if (status == GSO_TOO_BIG)
		return hand_back(wn, WIRENIC_TX_FALLBACK_WIRE_MTU, features);
	/* The stack could make nothing of it either. Transmit drops it, and says why. */
	return status == GSO_OK ? check_limits(wn, skb, features) : features;
}

/* The stack's own TCP, with headers so short that they fit the engine and any wire. */
static bool is_plain_tso(const struct wirenic *wn, const struct sk_buff *skb)
{
	unsigned int gso_type = skb_shinfo(skb)->gso_type & ~SKB_GSO_TCP_ACCECN;
	unsigned int most_header = skb_checksum_start_offset(skb) + MAX_TCP_HEADER_LEN;

	return (gso_type == SKB_GSO_TCPV4 || gso_type == SKB_GSO_TCPV6) && !skb->encapsulation &&
	       skb->ip_summed == CHECKSUM_PARTIAL &&
	       (skb->protocol == htons(ETH_P_IP) || skb->protocol == htons(ETH_P_IPV6)) &&
	       most_header < min_t(unsigned int, wirenic_wire_mtu(wn), GSO_LIMIT_HEADER);
}

/* For headers that go on past the linear part. */
static noinline void inspect_copy(struct sk_buff *skb, const struct gso_request *request,
				  struct gso_inspection *inspection)
{
	struct wirenic_descriptor descriptor = { .type = WIRENIC_TYPE_SKB, .skb = skb };

	wirenic_steer_from_copy(NULL, request, &descriptor, inspection);
}

static noinline netdev_features_t check_headers(struct wirenic *wn, struct sk_buff *skb,
						bool offers_gso, bool limited_csum,
						netdev_features_t features)
{
	struct gso_inspection inspection;
	struct gso_request request;

	wirenic_describe_skb(wn, skb, &request);
	if (!gso_inspect(&request, skb->data, skb_headlen(skb), NULL, &inspection))
		inspect_copy(skb, &request, &inspection);

	if (limited_csum &&
	    !wirenic_can_checksum(features, inspection.ip_version, inspection.simple_csum))
		return hand_back(wn, WIRENIC_TX_FALLBACK_CSUM, features) & ~NETIF_F_CSUM_MASK;
	return offers_gso ? check_gso(wn, skb, inspection.status, features) : features;
}

static noinline netdev_features_t check_packet(struct sk_buff *skb, struct net_device *dev,
					       netdev_features_t features)
{
	bool offers_gso = skb_is_gso(skb) && net_gso_ok(dev->features | NETIF_F_GSO_ROBUST,
							skb_shinfo(skb)->gso_type);
	bool limited_csum = features & NETIF_F_CSUM_MASK && !(features & NETIF_F_HW_CSUM) &&
			    skb->ip_summed == CHECKSUM_PARTIAL && !skb_csum_is_sctp(skb);
	struct wirenic *wn = netdev_priv(dev);

	if (skb_is_gso(skb) && wirenic_gso_type(skb_shinfo(skb)->gso_type) == GSO_TYPE_OTHER) {
		features = hand_back(wn, WIRENIC_TX_FALLBACK_GSO_TYPE, features);
		offers_gso = false;
	}
	if (!offers_gso && !limited_csum)
		return features;

	rcu_read_lock();
	if (!limited_csum && is_plain_tso(wn, skb))
		features = check_limits(wn, skb, features);
	else
		features = check_headers(wn, skb, offers_gso, limited_csum, features);
	rcu_read_unlock();
	return features;
}

netdev_features_t wirenic_features_check(struct sk_buff *skb, struct net_device *dev,
					 netdev_features_t features)
{
	if (!skb_is_gso(skb) && features & NETIF_F_HW_CSUM)
		return features;
	return check_packet(skb, dev, features);
}
