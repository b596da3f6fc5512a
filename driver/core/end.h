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

#include "compat/compat.h"
#include "core/clock.h"
#include "core/ring.h"
#include "core/settings.h"
#include "core/steering.h"
#include "gso/gso.h"

#define WIRENIC_DEFAULT_QUEUES	4
#define WIRENIC_MAX_QUEUES	128
#define WIRENIC_DEFAULT_TX_RING	256
#define WIRENIC_DEFAULT_RX_RING	2048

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
	u64 offloads; /* as last set by netlink */
	u32 msg_enable;
	u32 speed;
	u8 duplex;
	bool as_veth; /* the link was requested as a veth */
	atomic64_t events[WIRENIC_EVENTS];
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

#endif /* WIRENIC_END_H */
