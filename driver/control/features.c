// SPDX-License-Identifier: GPL-2.0
/*
 * The netdev features that an end offers, and their mapping to the bits of IFLA_WIRENIC_OFFLOADS,
 * with which a profile sets them.
 */
#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "control/control.h"
#include "control/steering.h"

#define SCTP_FEATURES		(NETIF_F_SCTP_CRC | NETIF_F_GSO_SCTP)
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
	[WIRENIC_OFFLOAD_NTUPLE] = NETIF_F_NTUPLE,
	[WIRENIC_OFFLOAD_RX_UDP_TUNNEL_PORT] = NETIF_F_RX_UDP_TUNNEL_PORT,
	[WIRENIC_OFFLOAD_HIGHDMA] = NETIF_F_HIGHDMA,
	[WIRENIC_OFFLOAD_GSO] = NETIF_F_GSO,
	[WIRENIC_OFFLOAD_GRO_FRAGLIST] = NETIF_F_GRO_FRAGLIST,
	[WIRENIC_OFFLOAD_GRO_UDP_FWD] = NETIF_F_GRO_UDP_FWD,
};

/* In the order of enum wirenic_tx_partial */
static const netdev_features_t partial_features[] = {
	NETIF_F_GSO_GRE, NETIF_F_GSO_GRE_CSUM, NETIF_F_GSO_IPXIP4, NETIF_F_GSO_IPXIP6,
	NETIF_F_GSO_UDP_TUNNEL, NETIF_F_GSO_UDP_TUNNEL_CSUM, NETIF_F_GSO_UDP_L4,
};

/* Returns the features in @table whose indices are the bits of @set. */
static netdev_features_t wirenic_features_of(const netdev_features_t *table, u64 set)
{
	netdev_features_t features = 0;

	for (; set; set &= set - 1)
		features |= table[__ffs64(set)];
	return features;
}

static netdev_features_t wirenic_offloads_to_features(u64 offloads)
{
	return wirenic_features_of(offload_features, offloads);
}

/* Returns true if the core would have turned LRO off, had it been on from the start. */
static bool wirenic_may_forward(struct net_device *dev)
{
	struct in_device *ipv4 = __in_dev_get_rtnl(dev);
	const struct inet6_dev *ipv6 = __in6_dev_get(dev);

	return netdev_has_any_upper_dev(dev) || (ipv4 && IN_DEV_FORWARD(ipv4)) ||
	       (ipv6 && ipv6->cnf.forwarding);
}

/* Returns the features that will be wanted after @change. */
netdev_features_t wirenic_features_wanted(const struct wirenic *wn,
					  const struct wirenic_change *change)
{
	netdev_features_t old = netdev_get_wanted_features(wn->dev), wanted;

	wanted = (old & ~wirenic_offloads_to_features(change->offloads_mask)) |
		 wirenic_offloads_to_features(change->offloads & change->offloads_mask);
	/* A profile shows its NIC as it starts, but must not break a router or delete rules. */
	if (change->based_on[0] && !(old & NETIF_F_LRO) && wirenic_may_forward(wn->dev))
		wanted &= ~NETIF_F_LRO;
	if (!list_empty(&wn->steering.rules))
		wanted |= old & NETIF_F_NTUPLE;
	return wanted;
}

/* Has the core compute the features again, after a change that is not the user's of a feature. */
void wirenic_features_update(struct wirenic *wn)
{
	wn->quiet_features = true;
	netdev_update_features(wn->dev);
	wn->quiet_features = false;
}

static netdev_features_t wirenic_mpls_features(const struct wirenic *wn)
{
	switch (wirenic_settings(wn)->tx_mpls) {
	case WIRENIC_TX_MPLS_AUTO:
		return wn->as_veth ? NETIF_F_HW_CSUM | NETIF_F_ALL_TSO | NETIF_F_GSO_UDP_L4 : 0;
	case WIRENIC_TX_MPLS_CHECKSUM:
		return NETIF_F_HW_CSUM;
	case WIRENIC_TX_MPLS_TSO:
		return NETIF_F_HW_CSUM | NETIF_F_TSO | NETIF_F_TSO6 | NETIF_F_TSO_MANGLEID;
	default:
		return 0;
	}
}

/* Fixed features are those outside hw_features. Only ethtool is bound by that, and not @change. */
void wirenic_features_apply(struct wirenic *wn, const struct wirenic_change *change)
{
	struct net_device *dev = wn->dev;
	netdev_features_t was_on = dev->features, was_changeable = dev->hw_features, fixed;

	wn->offloads = (wn->offloads & ~change->offloads_mask) |
		       (change->offloads & change->offloads_mask);
	if (test_bit(IFLA_WIRENIC_FIXED_OFFLOADS, change->given))
		wn->fixed_offloads = change->fixed_offloads;
	dev->mpls_features = NETIF_F_SG | wirenic_mpls_features(wn);

	dev->wanted_features = wirenic_features_wanted(wn, change);
	dev->hw_features |= wirenic_offloads_to_features(WIRENIC_OFFLOADS_ALL);
	dev->wanted_features &= dev->hw_features;
	wirenic_features_update(wn);

	/* The core warns if it cannot turn merging off, so that is never fixed on. */
	fixed = wirenic_offloads_to_features(wn->fixed_offloads) &
		~(dev->wanted_features & WIRENIC_MERGING_FEATURES);
	dev->hw_features &= ~fixed;
	/* If the update has told listeners of a change, it has shown them no feature as fixed. */
	if (dev->hw_features != was_changeable || (fixed && dev->features != was_on))
		netdev_features_change(dev);
}

/*
 * An offload that this kernel lacks reads back as it was set, so that a profile looks the same on
 * every kernel.
 */
u64 wirenic_features_requested(struct net_device *dev)
{
	netdev_features_t wanted = netdev_get_wanted_features(dev);
	const struct wirenic *wn = netdev_priv(dev);
	u64 offloads = 0;
	int i;

	for (i = 0; i < WIRENIC_OFFLOAD_COUNT; i++)
		if (offload_features[i] ? wanted & offload_features[i] : wn->offloads & BIT_ULL(i))
			offloads |= BIT_ULL(i);
	return offloads;
}

void wirenic_features_setup(struct net_device *dev)
{
	/* ethtool has no name for UFO, so it cannot be a changeable feature. */
	netdev_features_t fixed = NETIF_F_GSO_UDP;

	dev->hw_features = wirenic_offloads_to_features(WIRENIC_OFFLOADS_ALL);
	dev->features = wirenic_offloads_to_features(WIRENIC_OFFLOADS_DEFAULT) | fixed;
	dev->vlan_features = (dev->hw_features | fixed) & STACKABLE_FEATURES;
	dev->hw_enc_features = (dev->vlan_features & ~(SCTP_FEATURES | NETIF_F_GSO_UDP)) |
			       NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX;
	dev->vlan_features |= NETIF_F_FCOE_CRC;

	netif_set_tso_max_size(dev, WIRENIC_MAX_TSO_SIZE);
	netif_set_tso_max_segs(dev, GSO_LIMIT_FRAMES);
}

/* Applies the dependencies that only some drivers have. */
static netdev_features_t wirenic_fix_quirks(const struct wirenic *wn, netdev_features_t features)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	if (settings->offload_ties & WIRENIC_TIE_VLAN)
		features = features & NETIF_F_HW_VLAN_CTAG_RX ? features | NETIF_F_HW_VLAN_CTAG_TX :
								features & ~NETIF_F_HW_VLAN_CTAG_TX;
	if (settings->offload_ties & WIRENIC_TIE_GRO && !(features & NETIF_F_GRO))
		features &= ~NETIF_F_GRO_HW;
	if (settings->offload_ties & WIRENIC_TIE_JUMBO && wn->dev->mtu > ETH_DATA_LEN)
		features &= ~(NETIF_F_CSUM_MASK | NETIF_F_ALL_TSO);
	if (rtnl_dereference(wn->xdp_prog) &&
	    (settings->xdp_merging == WIRENIC_XDP_MERGING_OFF ||
	     settings->xdp_merging == WIRENIC_XDP_MERGING_REFUSED))
		features &= ~WIRENIC_MERGING_FEATURES;
	return features;
}

netdev_features_t wirenic_fix_features(struct net_device *dev, netdev_features_t features)
{
	const struct wirenic *wn = netdev_priv(dev);

	features = wirenic_fix_quirks(wn, features);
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
	dev->gso_partial_features = !(features & NETIF_F_GSO_PARTIAL) ? 0 :
		wirenic_features_of(partial_features, wirenic_settings(wn)->tx_partial);
	return features;
}

/* Returns the members of reset-on that stand for the @changed features. */
static u32 wirenic_features_to_resets(netdev_features_t changed)
{
	return (changed & NETIF_F_RXCSUM ? WIRENIC_RESET_RXCSUM : 0) |
	       (changed & NETIF_F_HW_VLAN_CTAG_RX ? WIRENIC_RESET_RXVLAN : 0) |
	       (changed & NETIF_F_RXHASH ? WIRENIC_RESET_RXHASH : 0) |
	       (changed & NETIF_F_NTUPLE ? WIRENIC_RESET_NTUPLE : 0) |
	       (changed & NETIF_F_LRO ? WIRENIC_RESET_LRO : 0) |
	       (changed & NETIF_F_GRO_HW ? WIRENIC_RESET_GRO_HW : 0);
}

int wirenic_set_features(struct net_device *dev, netdev_features_t features)
{
	netdev_features_t changed = features ^ dev->features;
	struct wirenic *wn = netdev_priv(dev);

	/* As on most NICs, turning ntuple off deletes the rules. */
	if (changed & ~features & NETIF_F_NTUPLE)
		wirenic_rules_flush(wn);
	/* A failure is harmless: coalescing then gathers its payload in single pages. */
	if (changed & features & WIRENIC_MERGING_FEATURES)
		wirenic_lanes_prepare(wn, dev->mtu, features);
	if (wn->quiet_features || dev->reg_state != NETREG_REGISTERED)
		return 0;
	wirenic_xdp_advertise(wn, features);
	wirenic_reset_after(wn, wirenic_features_to_resets(changed));
	return 0;
}
