// SPDX-License-Identifier: GPL-2.0
/* What the device offers, and which packets it hands back to the stack. */
#include <linux/sctp.h>

#include "event.h"
#include "features.h"
#include "request.h"

#define MAX_TCP_HEADER_LEN	60

#define SCTP_FEATURES		(NETIF_F_SCTP_CRC | NETIF_F_GSO_SCTP)
#define PARTIAL_FEATURES	(NETIF_F_GSO_GRE_CSUM | NETIF_F_GSO_UDP_TUNNEL_CSUM)
#define PROTOCOL_CSUM_FEATURES	(NETIF_F_IP_CSUM | NETIF_F_IPV6_CSUM)
#define STACKABLE_FEATURES	(NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HIGHDMA | \
				 NETIF_F_CSUM_MASK | NETIF_F_SCTP_CRC | NETIF_F_GSO_MASK | \
				 NETIF_F_RXCSUM)

static const netdev_features_t offload_features[WIRENIC_OFFLOAD_COUNT] = {
	[WIRENIC_OFFLOAD_SG] = NETIF_F_SG,
	[WIRENIC_OFFLOAD_FRAGLIST] = NETIF_F_FRAGLIST,
	[WIRENIC_OFFLOAD_HW_CSUM] = NETIF_F_HW_CSUM,
	[WIRENIC_OFFLOAD_IP_CSUM] = NETIF_F_IP_CSUM,
	[WIRENIC_OFFLOAD_IPV6_CSUM] = NETIF_F_IPV6_CSUM,
	[WIRENIC_OFFLOAD_SCTP_CRC] = NETIF_F_SCTP_CRC,
	[WIRENIC_OFFLOAD_TSO] = NETIF_F_TSO,
	[WIRENIC_OFFLOAD_TSO6] = NETIF_F_TSO6,
	[WIRENIC_OFFLOAD_TSO_ECN] = NETIF_F_TSO_ECN,
	[WIRENIC_OFFLOAD_TSO_MANGLEID] = NETIF_F_TSO_MANGLEID,
	[WIRENIC_OFFLOAD_GSO_UDP_L4] = NETIF_F_GSO_UDP_L4,
	[WIRENIC_OFFLOAD_GSO_SCTP] = NETIF_F_GSO_SCTP,
	[WIRENIC_OFFLOAD_GSO_GRE] = NETIF_F_GSO_GRE,
	[WIRENIC_OFFLOAD_GSO_GRE_CSUM] = NETIF_F_GSO_GRE_CSUM,
	[WIRENIC_OFFLOAD_GSO_IPXIP4] = NETIF_F_GSO_IPXIP4,
	[WIRENIC_OFFLOAD_GSO_IPXIP6] = NETIF_F_GSO_IPXIP6,
	[WIRENIC_OFFLOAD_GSO_UDP_TUNNEL] = NETIF_F_GSO_UDP_TUNNEL,
	[WIRENIC_OFFLOAD_GSO_UDP_TUNNEL_CSUM] = NETIF_F_GSO_UDP_TUNNEL_CSUM,
	[WIRENIC_OFFLOAD_GSO_TUNNEL_REMCSUM] = NETIF_F_GSO_TUNNEL_REMCSUM,
	[WIRENIC_OFFLOAD_GSO_PARTIAL] = NETIF_F_GSO_PARTIAL,
	[WIRENIC_OFFLOAD_GSO_ROBUST] = NETIF_F_GSO_ROBUST,
	[WIRENIC_OFFLOAD_HW_VLAN_CTAG_TX] = NETIF_F_HW_VLAN_CTAG_TX,
	[WIRENIC_OFFLOAD_HW_VLAN_STAG_TX] = NETIF_F_HW_VLAN_STAG_TX,
	[WIRENIC_OFFLOAD_HW_VLAN_CTAG_RX] = NETIF_F_HW_VLAN_CTAG_RX,
	[WIRENIC_OFFLOAD_HW_VLAN_STAG_RX] = NETIF_F_HW_VLAN_STAG_RX,
	[WIRENIC_OFFLOAD_HW_VLAN_CTAG_FILTER] = NETIF_F_HW_VLAN_CTAG_FILTER,
	[WIRENIC_OFFLOAD_HW_VLAN_STAG_FILTER] = NETIF_F_HW_VLAN_STAG_FILTER,
	[WIRENIC_OFFLOAD_RXCSUM] = NETIF_F_RXCSUM,
	[WIRENIC_OFFLOAD_RXHASH] = NETIF_F_RXHASH,
	[WIRENIC_OFFLOAD_GRO] = NETIF_F_GRO,
	[WIRENIC_OFFLOAD_GRO_HW] = NETIF_F_GRO_HW,
	[WIRENIC_OFFLOAD_LRO] = NETIF_F_LRO,
};

static netdev_features_t features_of(u64 offloads)
{
	netdev_features_t features = 0;
	int i;

	for (i = 0; i < WIRENIC_OFFLOAD_COUNT; i++)
		if (offloads & BIT_ULL(i))
			features |= offload_features[i];
	return features;
}

void wirenic_features_request(struct net_device *dev, u64 offloads, u64 mask)
{
	dev->wanted_features &= ~features_of(mask);
	dev->wanted_features |= features_of(offloads & mask);
	netdev_update_features(dev);
}

u64 wirenic_features_requested(const struct net_device *dev)
{
	u64 offloads = 0;
	int i;

	for (i = 0; i < WIRENIC_OFFLOAD_COUNT; i++)
		if (dev->wanted_features & offload_features[i])
			offloads |= BIT_ULL(i);
	return offloads;
}

void wirenic_features_setup(struct net_device *dev)
{
	/* ethtool has no name for UFO, so it cannot be a changeable feature. */
	netdev_features_t fixed = NETIF_F_HIGHDMA | NETIF_F_GSO_UDP;

	dev->hw_features = features_of(WIRENIC_OFFLOADS_ALL);
	dev->features = features_of(WIRENIC_OFFLOADS_DEFAULT) | fixed;
	dev->vlan_features = (dev->hw_features | fixed) & STACKABLE_FEATURES;
	dev->hw_enc_features = (dev->vlan_features & ~(SCTP_FEATURES | NETIF_F_GSO_UDP)) |
			       NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX;

	netif_set_tso_max_size(dev, WIRENIC_MAX_TSO_SIZE);
	netif_set_tso_max_segs(dev, GSO_LIMIT_FRAMES);
}

netdev_features_t wirenic_fix_features(struct net_device *dev, netdev_features_t features)
{
	if (features & NETIF_F_HW_CSUM)
		features &= ~PROTOCOL_CSUM_FEATURES;
	if (!(features & NETIF_F_CSUM_MASK))
		features &= ~(NETIF_F_GSO_UDP_L4 | NETIF_F_GSO_SCTP);
	if (!(features & NETIF_F_SCTP_CRC))
		features &= ~NETIF_F_GSO_SCTP;
	if (!(features & NETIF_F_RXCSUM))
		features &= ~NETIF_F_LRO;

	/*
	 * The engine needs no help with outer checksums, so it asks for help
	 * only to imitate a NIC that does. The core reads this as soon as we
	 * return, which makes ndo_set_features too late.
	 */
	dev->gso_partial_features = features & NETIF_F_GSO_PARTIAL ? PARTIAL_FEATURES : 0;
	return features;
}

static netdev_features_t hand_back(struct wirenic *wn, enum wirenic_event why,
				   netdev_features_t features)
{
	wirenic_event(wn, why);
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
	unsigned int gso_type = skb_shinfo(skb)->gso_type;
	unsigned int most_header = skb_checksum_start_offset(skb) + MAX_TCP_HEADER_LEN;

	return (gso_type == SKB_GSO_TCPV4 || gso_type == SKB_GSO_TCPV6) && !skb->encapsulation &&
	       skb->ip_summed == CHECKSUM_PARTIAL &&
	       (skb->protocol == htons(ETH_P_IP) || skb->protocol == htons(ETH_P_IPV6)) &&
	       most_header < min_t(unsigned int, wirenic_wire_mtu(wn), GSO_LIMIT_HEADER);
}

static noinline netdev_features_t check_headers(struct wirenic *wn, const struct sk_buff *skb,
						bool offers_gso, bool limited_csum,
						netdev_features_t features)
{
	struct gso_inspection inspection;
	struct gso_request request;

	wirenic_describe(wn, skb, &request);
	wirenic_inspect(skb, &request, NULL, &inspection);

	if (limited_csum && !wirenic_can_sum(features, &inspection))
		return hand_back(wn, WIRENIC_TX_FALLBACK_CSUM, features) & ~NETIF_F_CSUM_MASK;
	return offers_gso ? check_gso(wn, skb, inspection.status, features) : features;
}

static noinline netdev_features_t check(struct sk_buff *skb, struct net_device *dev,
					netdev_features_t features)
{
	bool offers_gso = skb_is_gso(skb) && net_gso_ok(dev->features | NETIF_F_GSO_ROBUST,
							skb_shinfo(skb)->gso_type);
	bool limited_csum = !(features & NETIF_F_HW_CSUM) && features & PROTOCOL_CSUM_FEATURES &&
			    skb->ip_summed == CHECKSUM_PARTIAL && !skb_csum_is_sctp(skb);
	struct wirenic *wn = netdev_priv(dev);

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
	return check(skb, dev, features);
}
