// SPDX-License-Identifier: GPL-2.0
/*
 * The netdev features that an end offers, and their mapping to the bits of IFLA_WIRENIC_OFFLOADS,
 * with which a profile sets them.
 */
#include "control/control.h"

#define SCTP_FEATURES		(NETIF_F_SCTP_CRC | NETIF_F_GSO_SCTP)
#define PARTIAL_FEATURES	(NETIF_F_GSO_GRE_CSUM | NETIF_F_GSO_UDP_TUNNEL_CSUM)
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
	[WIRENIC_OFFLOAD_GSO_ACCECN] = NETIF_F_GSO_ACCECN,
	[WIRENIC_OFFLOAD_FCOE_CRC] = NETIF_F_FCOE_CRC,
	[WIRENIC_OFFLOAD_GSO] = NETIF_F_GSO,
	[WIRENIC_OFFLOAD_GRO_FRAGLIST] = NETIF_F_GRO_FRAGLIST,
	[WIRENIC_OFFLOAD_GRO_UDP_FWD] = NETIF_F_GRO_UDP_FWD,
};

static netdev_features_t wirenic_offloads_to_features(u64 offloads)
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
	struct wirenic *wn = netdev_priv(dev);

	wn->offloads = (wn->offloads & ~mask) | (offloads & mask);
	dev->wanted_features &= ~wirenic_offloads_to_features(mask);
	dev->wanted_features |= wirenic_offloads_to_features(offloads & mask);
	netdev_update_features(dev);
}

/*
 * An offload that this kernel lacks reads back as it was set, so that a profile looks the same on
 * every kernel.
 */
u64 wirenic_features_requested(const struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);
	u64 offloads = 0;
	int i;

	for (i = 0; i < WIRENIC_OFFLOAD_COUNT; i++)
		if (offload_features[i] ? dev->wanted_features & offload_features[i] :
					  wn->offloads & BIT_ULL(i))
			offloads |= BIT_ULL(i);
	return offloads;
}

void wirenic_features_setup(struct net_device *dev)
{
	/* ethtool has no name for UFO, so it cannot be a changeable feature. */
	netdev_features_t fixed = NETIF_F_HIGHDMA | NETIF_F_GSO_UDP;

	dev->hw_features = wirenic_offloads_to_features(WIRENIC_OFFLOADS_ALL) | NETIF_F_NTUPLE;
	dev->features = wirenic_offloads_to_features(WIRENIC_OFFLOADS_DEFAULT) | fixed;
	dev->vlan_features = (dev->hw_features | fixed) & STACKABLE_FEATURES;
	dev->hw_enc_features = (dev->vlan_features & ~(SCTP_FEATURES | NETIF_F_GSO_UDP)) |
			       NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX;
	dev->vlan_features |= NETIF_F_FCOE_CRC;

	netif_set_tso_max_size(dev, WIRENIC_MAX_TSO_SIZE);
	netif_set_tso_max_segs(dev, GSO_LIMIT_FRAMES);
}

netdev_features_t wirenic_fix_features(struct net_device *dev, netdev_features_t features)
{
	if (features & NETIF_F_HW_CSUM)
		features &= ~(NETIF_F_IP_CSUM | NETIF_F_IPV6_CSUM);
	/*
	 * Without NETIF_F_HW_CSUM, the core would write an Internet checksum where FCoE's CRC goes.
	 */
	if (!(features & NETIF_F_HW_CSUM))
		features &= ~NETIF_F_FCOE_CRC;
	if (!(features & NETIF_F_CSUM_MASK))
		features &= ~(NETIF_F_GSO_UDP_L4 | NETIF_F_GSO_SCTP);
	if (!(features & (NETIF_F_TSO | NETIF_F_TSO6)) || !(features & NETIF_F_SG) ||
	    !(features & NETIF_F_CSUM_MASK))
		features &= ~NETIF_F_GSO_ACCECN;
	if (!(features & NETIF_F_SCTP_CRC))
		features &= ~NETIF_F_GSO_SCTP;
	if (!(features & NETIF_F_RXCSUM))
		features &= ~NETIF_F_LRO;

	/*
	 * The engine can compute outer checksums itself, so GSO_PARTIAL is only for imitating a NIC
	 * that cannot. The core reads gso_partial_features as soon as this function returns, so
	 * ndo_set_features would be too late to set it.
	 */
	dev->gso_partial_features = features & NETIF_F_GSO_PARTIAL ? PARTIAL_FEATURES : 0;
	return features;
}
