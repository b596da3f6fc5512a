/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An end is one wirenic net_device, and struct wirenic is its private data. Two ends
 * form a pair, in which each is the other's peer. An uplink is an end that has no peer
 * and is stacked on a lower device instead.
 */
#ifndef WIRENIC_END_H
#define WIRENIC_END_H

#include <linux/if_vlan.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>
#include <linux/user_namespace.h>
#include <net/xdp_sock.h>

#include "compat/compat.h"
#include "core/clock.h"
#include "core/ring.h"
#include "core/settings.h"
#include "core/steering.h"
#include "gso/gso.h"

#define WIRENIC_DEFAULT_QUEUES	4
#define WIRENIC_MERGING_FEATURES (NETIF_F_GRO_HW | NETIF_F_LRO)

enum wirenic_ring_kind { WIRENIC_RX_RING, WIRENIC_TX_RING, WIRENIC_RING_KINDS };

/* The parameters from which an end's rings, lanes and pools are allocated */
struct wirenic_geometry {
	unsigned int channels; /* the number of receive queues */
	unsigned int tx_queues; /* 0 means as many as there are channels */
	unsigned int tx_ring; /* descriptors in each transmit ring */
	unsigned int rx_ring; /* buffers that a lane's pool keeps; also the size of from_lower */
	struct device *dma; /* NULL while the dma setting is off */

	/* Once set, these two stay set until the end goes down: a waiting packet may need them. */
	bool large; /* pools have buffers of several pages, for a jumbo MTU or for coalescing */
	bool xdp; /* pools have a registered xdp_rxq_info */
};

struct wirenic {
	/* The data path reads these fields for every packet or poll, without RTNL. */
	struct net_device *dev;
	struct wirenic __rcu *peer;
	struct net_device *lower; /* an uplink's lower device; NULL in a pair */
	struct wirenic_config __rcu *config;
	struct wirenic_inboxes __rcu *ingress; /* the lanes to our stack; NULL while down */
	struct wirenic_arbiter tx; /* the transmit rings */
	/* One ring, for packets that the lower device received. */
	struct wirenic_arbiter from_lower;
	struct bpf_prog __rcu *xdp_prog;
	struct wirenic_capture __rcu *capture;
	struct wirenic_tally __rcu *tally; /* of the sweep that the end is in */
	unsigned int rx_headroom; /* in front of a received frame, unless XDP is attached */
	unsigned int rx_usecs; /* interrupt moderation, as set by ethtool -C */
	unsigned int rx_frames;
	struct wirenic_clock clock;
	struct wirenic_flow_control flow_control;
	struct wirenic_steering steering;
	struct gso_ports ports; /* the UDP ports of VXLAN and Geneve tunnels */
	DECLARE_BITMAP(ctags, VLAN_N_VID); /* the VLAN filter for 802.1Q */
	DECLARE_BITMAP(stags, VLAN_N_VID); /* the VLAN filter for 802.1ad */
	struct wirenic_xsk __rcu *xsks[WIRENIC_MAX_QUEUES]; /* zero-copy sockets, by queue */

	/* These fields change under RTNL, except for the counters. */
	struct wirenic_geometry geometry;
	struct wirenic_inboxes *egress; /* the lanes to the lower device; NULL while down */
	struct wirenic_rx_stats *rx_stats; /* an array, indexed by queue */
	netdevice_tracker lower_tracker;
	u8 listed_address[ETH_ALEN] __aligned(2); /* what we added to lower->uc, or zero */
	bool lower_allmulti; /* we hold a count of the lower device's allmulti */
	struct list_head mtu_pending; /* queued to take over the lower device's MTU */
	struct wirenic_ptp *ptp; /* the PTP clock device, or NULL */
	int phc_index; /* the index of that device, or -1; also read without RTNL */
	struct platform_device *bus_device; /* for the DMA API; created on first use */
	u32 chosen_rings[WIRENIC_RING_KINDS]; /* by ethtool -G; 0 follows the setting */
	u64 offloads; /* as last set by netlink */
	u64 fixed_offloads;
	bool quiet_features; /* a change of features is the driver's own, and causes no reset */
	bool has_been_up;
	struct list_head resetting; /* on reset.c's list while a reset has taken the carrier */
	unsigned long reset_until; /* in jiffies */
	u8 wanted_filter; /* as last given to SIOCSHWTSTAMP */
	u32 msg_enable;
	u32 speed;
	u8 duplex;
	bool as_veth; /* the link was requested as a veth */
	struct list_head swept; /* on a list of that sweep, under the lock of sweep.c */
	atomic64_t events[WIRENIC_EVENTS];

	/* Copies of the driver's tables, without the operations that this end lacks */
	struct ethtool_ops ethtool_ops;
#ifdef HAVE_XDP_HINTS
	struct xdp_metadata_ops xdp_metadata_ops;
#endif
#ifdef HAVE_XSK_TX_METADATA
	struct xsk_tx_metadata_ops xsk_metadata_ops;
#endif
};

/* The data path runs with BH disabled or under RCU, and the control path holds RTNL. */
#define wirenic_dereference(p) \
	rcu_dereference_check(p, rcu_read_lock_bh_held() || lockdep_rtnl_is_held())

static inline const struct wirenic_config *wirenic_config(const struct wirenic *wn)
{
	return wirenic_dereference(wn->config);
}

static inline const struct wirenic_settings *wirenic_settings(const struct wirenic *wn)
{
	return &wirenic_config(wn)->settings;
}

static inline bool wirenic_lacks(const struct wirenic *wn, enum wirenic_lacks operations)
{
	return wirenic_settings(wn)->lacks & operations;
}

/* Returns true if XDP programs can redirect frames to the end. */
static inline bool wirenic_takes_redirects(const struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	return !(settings->xdp_lacks & WIRENIC_XDP_LACKS_NATIVE) &&
	       (!settings->xdp_target_needs_prog || rcu_access_pointer(wn->xdp_prog));
}

/* Returns true if the end is up, and is not being reset. The caller holds RTNL. */
static inline bool wirenic_is_ready(const struct wirenic *wn)
{
	return rtnl_dereference(wn->ingress) && list_empty(&wn->resetting);
}

static inline bool wirenic_has_xsk(const struct wirenic *wn)
{
	return memchr_inv(wn->xsks, 0, sizeof(wn->xsks));
}

/* Returns the peer or the lower device, or NULL while the link is being created or deleted. */
static inline struct net_device *wirenic_other_device(const struct wirenic *wn)
{
	const struct wirenic *peer = wirenic_dereference(wn->peer);

	return peer ? peer->dev : wn->lower;
}

static inline bool wirenic_is_veth(const struct net_device *dev)
{
	return ((const struct wirenic *)netdev_priv(dev))->as_veth;
}

static inline bool wirenic_is_unprivileged(const struct net_device *dev)
{
	return dev_net(dev)->user_ns != &init_user_ns;
}

/* Returns the length of rx_stats. A veth can have different numbers of TX and RX queues. */
static inline unsigned int wirenic_queue_slots(const struct net_device *dev)
{
	return max(dev->num_tx_queues, dev->num_rx_queues);
}

static inline unsigned int wirenic_max_channels(const struct net_device *dev)
{
	return min(dev->num_tx_queues, dev->num_rx_queues);
}

/* Returns how many of @queues may be in use. */
static inline unsigned int wirenic_limit_queues(const struct wirenic_settings *settings,
						unsigned int queues)
{
	return min_not_zero(queues, settings->max_queues);
}

static inline unsigned int wirenic_num_tx_queues(const struct wirenic_geometry *geometry)
{
	return geometry->tx_queues ?: geometry->channels;
}

#endif /* WIRENIC_END_H */
