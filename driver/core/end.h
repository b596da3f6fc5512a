/* SPDX-License-Identifier: GPL-2.0 */
/* One end of a link: what the user has set, and where its packets go. */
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

/* What an end's rings, lanes and pools are made for */
struct wirenic_geometry {
	unsigned int channels;
	unsigned int tx_queues; /* 0 for one in each channel */
	unsigned int tx_ring;
	unsigned int rx_ring;
	struct device *dma; /* NULL with dma off */

	/* Once set, these stay so until the end goes down: a waiting packet may need them. */
	bool large; /* buffers of more than a page, for a jumbo MTU or for coalescing */
	bool xdp;
};

struct wirenic {
	/* Fast path */
	struct net_device *dev;
	struct wirenic __rcu *peer;
	struct net_device *lower; /* of an uplink, which has no peer */
	struct wirenic_config __rcu *config;
	struct wirenic_inboxes __rcu *ingress; /* to our stack; NULL while down */
	struct wirenic_arbiter tx;
	struct wirenic_arbiter from_lower; /* one ring, for what a lower device received */
	struct bpf_prog __rcu *xdp_prog;
	struct wirenic_capture __rcu *capture;
	unsigned int rx_headroom; /* without XDP */
	unsigned int rx_usecs;
	unsigned int rx_frames;
	struct wirenic_clock clock;
	struct wirenic_flow_control flow_control;
	struct wirenic_steering steering;
	struct gso_ports ports;
	DECLARE_BITMAP(ctags, VLAN_N_VID);
	DECLARE_BITMAP(stags, VLAN_N_VID);
	struct wirenic_xsk __rcu *xsks[WIRENIC_MAX_QUEUES];

	/* Slow path, under RTNL */
	struct wirenic_geometry geometry;
	struct wirenic_inboxes *egress; /* to the lower device; NULL while down */
	struct wirenic_rx_stats *rx_stats;
	netdevice_tracker lower_tracker;
	u8 listed_address[ETH_ALEN] __aligned(2); /* ours, in the lower device's list; or zero */
	bool lower_allmulti;
	struct list_head mtu_pending; /* until it has taken its lower device's */
	struct wirenic_ptp *ptp; /* the clock's device, if it has one */
	int phc_index; /* of that, or -1; also read without RTNL */
	struct platform_device *bus_device; /* made on first use */
	u64 offloads; /* as last set by netlink */
	u32 msg_enable;
	u32 speed;
	u8 duplex;
	bool as_veth;
	atomic64_t events[WIRENIC_EVENTS];
};

/* For the data path, which runs with BH off or under RCU, and for RTNL's holder. */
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

/* The peer or the lower device; NULL while the link is being made or deleted. */
static inline struct net_device *wirenic_other_device(const struct wirenic *wn)
{
	const struct wirenic *peer = wirenic_dereference(wn->peer);

	return peer ? peer->dev : wn->lower;
}

/* It was asked for as a veth. */
static inline bool wirenic_is_veth(const struct net_device *dev)
{
	return ((const struct wirenic *)netdev_priv(dev))->as_veth;
}

static inline bool wirenic_is_unprivileged(const struct net_device *dev)
{
	return dev_net(dev)->user_ns != &init_user_ns;
}

/* The length of rx_stats. A veth may use more queues one way than the other. */
static inline unsigned int wirenic_queue_slots(const struct net_device *dev)
{
	return max(dev->num_tx_queues, dev->num_rx_queues);
}

static inline unsigned int wirenic_max_channels(const struct net_device *dev)
{
	return min(dev->num_tx_queues, dev->num_rx_queues);
}

#endif /* WIRENIC_END_H */
