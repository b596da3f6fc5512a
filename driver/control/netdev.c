// SPDX-License-Identifier: GPL-2.0
/* Sets up the net_device of one end, and implements its net_device_ops and the netdev notifier. */
#include <linux/etherdevice.h>
#include <net/udp_tunnel.h>

#include "control/control.h"
#include "control/ptp.h"
#include "control/steering.h"
#include "core/pool.h"
#include "tx/ring.h"
#include "uplink/uplink.h"
#include "wire/capture.h"

/*
 * pfifo_fast allocates three arrays of this length even for an unused queue, and they are most of
 * an idle pair's memory. fq_codel, the usual qdisc for the queues in use, ignores this length.
 */
#define TX_QUEUE_LEN	256

/*
 * Any user can create a link in a namespace, turn its messages on and flap it, so limit the rate.
 */
static bool wirenic_may_log(const struct wirenic *wn)
{
	return wn->msg_enable && net_ratelimit();
}

static void wirenic_dev_destroy(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);

	netdev_put(wn->lower, &wn->lower_tracker);
	wirenic_ptp_stop(wn);
	wirenic_dma_release(wn);
	wirenic_rules_flush(wn);
	wirenic_rss_free(wn);
	kfree(rcu_dereference_protected(wn->config, true));
	kfree(wn->rx_stats);
	wirenic_rings_exit(&wn->tx);
	wirenic_rings_exit(&wn->from_lower);
}

static int wirenic_dev_init(struct net_device *dev)
{
	unsigned int i, dir, queues = wirenic_queue_slots(dev);
	struct wirenic *wn = netdev_priv(dev);

	netdev_lockdep_set_classes(dev);
	/* Readers can still follow wn->lower after both devices are unregistered. */
	netdev_hold(wn->lower, &wn->lower_tracker, GFP_KERNEL);
	wn->rx_stats = kcalloc(queues, sizeof(*wn->rx_stats), GFP_KERNEL_ACCOUNT);
	if (!wn->rx_stats || wirenic_config_init(wn) || wirenic_rings_init(&wn->tx, queues, dev) ||
	    (wn->lower && wirenic_rings_init(&wn->from_lower, 1, NULL))) {
		wirenic_dev_destroy(dev);
		return -ENOMEM;
	}

	for (i = 0; i < queues; i++) {
		u64_stats_init(&wn->rx_stats[i].syncp);
		for (dir = 0; dir < WIRENIC_MAC_DIRS; dir++)
			u64_stats_init(&wn->rx_stats[i].mac_stats[dir].syncp);
	}
	return 0;
}

static int wirenic_dev_open(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);
	int err;

	if (!wn->lower && !rtnl_dereference(wn->peer))
		return -ENOTCONN;

	wirenic_reset_before_up(wn);
	err = wirenic_lanes_up(wn);
	if (err)
		goto err_reset;
	err = wn->lower ? wirenic_uplink_open(wn) : 0;
	if (err)
		goto err_lanes;

	wirenic_update_carrier(wn);
	if (wirenic_may_log(wn))
		netif_info(wn, ifup, dev, "opened\n");
	return 0;

err_lanes:
	wirenic_lanes_down(wn);
err_reset:
	wirenic_reset_cancel(wn);
	return err;
}

static int wirenic_dev_stop(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);

	wirenic_reset_cancel(wn);
	wirenic_lanes_down(wn);
	wirenic_update_carrier(wn);
	if (wn->lower)
		wirenic_uplink_stop(wn);
	if (wirenic_may_log(wn))
		netif_info(wn, ifdown, dev, "closed\n");
	return 0;
}

static int wirenic_change_mtu(struct net_device *dev, int mtu)
{
	struct wirenic *wn = netdev_priv(dev);
	bool turns_jumbo = dev->mtu <= ETH_DATA_LEN && mtu > ETH_DATA_LEN;
	int err;

	err = wirenic_xdp_check_new_mtu(wn, mtu) ?: wirenic_lanes_prepare(wn, mtu, dev->features);
	if (err)
		return err;
	WRITE_ONCE(dev->mtu, mtu);
	list_del_init(&wn->mtu_pending);
	if (wirenic_settings(wn)->offload_ties & WIRENIC_TIE_JUMBO)
		wirenic_features_update(wn);
	wirenic_reset_after(wn, WIRENIC_RESET_MTU | (turns_jumbo ? WIRENIC_RESET_JUMBO : 0));
	return 0;
}

static int wirenic_get_iflink(const struct net_device *dev)
{
	const struct net_device *other;
	int index;

	rcu_read_lock();
	other = wirenic_other_device(netdev_priv(dev));
	index = other ? READ_ONCE(other->ifindex) : 0;
	rcu_read_unlock();
	return index;
}

/* For bpf_redirect_peer(), which hands the skb to the peer as it is, bypassing the wire. */
static struct net_device *wirenic_get_peer_dev(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic *peer = wirenic_dereference(wn->peer);

	return peer ? peer->dev : NULL;
}

static unsigned long *wirenic_vlan_table(struct net_device *dev, __be16 proto)
{
	struct wirenic *wn = netdev_priv(dev);

	return proto == htons(ETH_P_8021AD) ? wn->stags : wn->ctags;
}

static int wirenic_vlan_rx_add_vid(struct net_device *dev, __be16 proto, u16 vid)
{
	const struct wirenic *wn = netdev_priv(dev);
	int err = wn->lower ? vlan_vid_add(wn->lower, proto, vid) : 0;

	if (!err)
		set_bit(vid, wirenic_vlan_table(dev, proto));
	return err;
}

static int wirenic_vlan_rx_kill_vid(struct net_device *dev, __be16 proto, u16 vid)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (test_and_clear_bit(vid, wirenic_vlan_table(dev, proto)) && wn->lower)
		vlan_vid_del(wn->lower, proto, vid);
	return 0;
}

/*
 * A pair has nothing to do here, because rx-filter reads the device's address lists directly. But
 * the core refuses changes to the multicast list unless this operation exists.
 */
static void wirenic_set_rx_mode(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wn->lower && netif_running(dev)) {
		dev_uc_sync(wn->lower, dev);
		dev_mc_sync(wn->lower, dev);
	}
}

static void wirenic_change_rx_flags(struct net_device *dev, int changed)
{
	struct wirenic *wn = netdev_priv(dev);

	if (wn->lower)
		wirenic_uplink_pass_allmulti(wn);
}

static int wirenic_check_new_address(struct wirenic *wn)
{
	/* Container runtimes give each veth its address before they bring it up. */
	bool exempt = wn->as_veth && !netif_running(wn->dev);

	return (exempt ? 0 : wirenic_check_lacks(wn, WIRENIC_LACKS_ADDRESS, NULL)) ?:
	       wirenic_check_refuses(wn, WIRENIC_REFUSES_ADDRESS_WHILE_UP, NULL);
}

static int wirenic_set_mac_address(struct net_device *dev, void *address)
{
	struct wirenic *wn = netdev_priv(dev);
	u8 bytes[ETH_ALEN] __aligned(2);
	bool changes;
	int err;

	memcpy(bytes, ((struct sockaddr *)address)->sa_data, ETH_ALEN);
	changes = !ether_addr_equal(bytes, dev->dev_addr);
	err = wirenic_check_new_address(wn) ?: eth_prepare_mac_addr_change(dev, address);
	if (!err && wn->lower && netif_running(dev))
		err = wirenic_uplink_set_unicast(wn, bytes);
	if (err)
		return err;
	eth_commit_mac_addr_change(dev, address);
	wirenic_reset_after(wn, changes ? WIRENIC_RESET_ADDRESS : 0);
	return 0;
}

/*
 * netdev_pick_tx() caches its choice in the socket, which has room for only one. If the lower
 * device has several queues, leave that cache to it, and choose by the hash.
 */
static u16 wirenic_select_queue(struct net_device *dev, struct sk_buff *skb,
				struct net_device *sb_dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wn->lower && READ_ONCE(wn->lower->real_num_tx_queues) > 1)
		return reciprocal_scale(skb_get_hash(skb), READ_ONCE(dev->real_num_tx_queues));
	return netdev_pick_tx(dev, skb, sb_dev);
}

#ifdef HAVE_HWTSTAMP_OPS
#define HWTSTAMP_OPS \
	.ndo_hwtstamp_get = wirenic_hwtstamp_get, .ndo_hwtstamp_set = wirenic_hwtstamp_set
#else
#define HWTSTAMP_OPS .ndo_eth_ioctl = wirenic_hwtstamp_ioctl
#endif

#define COMMON_OPS						\
	.ndo_init		= wirenic_dev_init,		\
	.ndo_open		= wirenic_dev_open,		\
	.ndo_stop		= wirenic_dev_stop,		\
	.ndo_start_xmit		= wirenic_start_xmit,		\
	.ndo_select_queue	= wirenic_select_queue,		\
	.ndo_features_check	= wirenic_features_check,	\
	.ndo_fix_features	= wirenic_fix_features,		\
	.ndo_set_features	= wirenic_set_features,		\
	.ndo_get_stats64	= wirenic_get_stats64,		\
	.ndo_change_mtu		= wirenic_change_mtu,		\
	.ndo_get_iflink		= wirenic_get_iflink,		\
	.ndo_get_peer_dev	= wirenic_get_peer_dev,		\
	.ndo_set_rx_headroom	= wirenic_set_rx_headroom,	\
	.ndo_set_rx_mode	= wirenic_set_rx_mode,		\
	.ndo_change_rx_flags	= wirenic_change_rx_flags,	\
	.ndo_set_mac_address	= wirenic_set_mac_address,	\
	.ndo_validate_addr	= eth_validate_addr,		\
	.ndo_vlan_rx_add_vid	= wirenic_vlan_rx_add_vid,	\
	.ndo_vlan_rx_kill_vid	= wirenic_vlan_rx_kill_vid,	\
	.ndo_xdp_xmit		= wirenic_xdp_xmit,		\
	.ndo_xsk_wakeup		= wirenic_xsk_wakeup,		\
	HWTSTAMP_OPS

static const struct net_device_ops wirenic_netdev_ops = {
	.ndo_bpf		= wirenic_bpf,
	COMMON_OPS,
};

/*
 * The core falls back to generic XDP only if there is no ndo_bpf. The other operations for XDP
 * stay, because the core looks them up without RTNL.
 */
static const struct net_device_ops wirenic_netdev_ops_without_xdp = {
	COMMON_OPS,
};

/* Gives the net_device the operations that the end's settings allow. */
void wirenic_netdev_advertise(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);

	WRITE_ONCE(wn->dev->netdev_ops, settings->xdp_lacks & WIRENIC_XDP_LACKS_NATIVE ?
					&wirenic_netdev_ops_without_xdp : &wirenic_netdev_ops);
}

bool netif_is_wirenic(const struct net_device *dev)
{
	return READ_ONCE(dev->netdev_ops)->ndo_init == wirenic_dev_init;
}

static int wirenic_netdev_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct wirenic *wn = netif_is_wirenic(dev) ? netdev_priv(dev) : NULL;

	/* A move to another namespace also ends a capture, whose socket has no rights there. */
	if (wn && event == NETDEV_UNREGISTER)
		wirenic_capture_end_gone(wn);
	if (wn && event == NETDEV_REGISTER)
		wirenic_rss_follow_namespace(wn);
	if (wn && event == NETDEV_CHANGE && wirenic_may_log(wn))
		netif_info(wn, link, dev, "link is %s\n", netif_carrier_ok(dev) ? "up" : "down");
	if (wn && wn->lower && event == NETDEV_CHANGEUPPER)
		return notifier_from_errno(wirenic_uplink_pass_vlan(wn, info));
	return wirenic_uplink_lower_event(dev, event);
}

struct notifier_block wirenic_netdev_notifier = {
	.notifier_call = wirenic_netdev_event,
};

enum { VXLAN_TABLE, GENEVE_TABLE };

static u16 *wirenic_udp_tunnel_ports(struct net_device *dev, unsigned int table)
{
	struct wirenic *wn = netdev_priv(dev);

	return table == VXLAN_TABLE ? wn->ports.vxlan : wn->ports.geneve;
}

static int wirenic_udp_tunnel_set_port(struct net_device *dev, unsigned int table,
				       unsigned int entry, struct udp_tunnel_info *tunnel)
{
	WRITE_ONCE(wirenic_udp_tunnel_ports(dev, table)[entry], ntohs(tunnel->port));
	return 0;
}

static int wirenic_udp_tunnel_unset_port(struct net_device *dev, unsigned int table,
					 unsigned int entry, struct udp_tunnel_info *tunnel)
{
	WRITE_ONCE(wirenic_udp_tunnel_ports(dev, table)[entry], 0);
	return 0;
}

/* Only the receive path needs these ports. On transmit, the skb says where the inner packet is. */
static const struct udp_tunnel_nic_info tunnel_info = {
	.set_port	= wirenic_udp_tunnel_set_port,
	.unset_port	= wirenic_udp_tunnel_unset_port,
	.tables = {
		[VXLAN_TABLE] = { GSO_TUNNEL_PORTS, UDP_TUNNEL_TYPE_VXLAN },
		[GENEVE_TABLE] = { GSO_TUNNEL_PORTS, UDP_TUNNEL_TYPE_GENEVE },
	},
};

void wirenic_setup(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);

	ether_setup(dev);
	eth_hw_addr_random(dev);
	dev->netdev_ops = &wirenic_netdev_ops;
	dev->udp_tunnel_nic_info = &tunnel_info;
	dev->needs_free_netdev = true;
	dev->priv_destructor = wirenic_dev_destroy;
	dev->max_mtu = ETH_MAX_MTU;
	dev->tx_queue_len = TX_QUEUE_LEN;
	/* A queued skb is on one of our lists and its cb is in use, so it cannot be sent twice. */
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->priv_flags |= IFF_LIVE_ADDR_CHANGE | IFF_UNICAST_FLT | IFF_DISABLE_NETPOLL;
	wirenic_features_setup(dev);
	wirenic_stats_setup(dev);

	wn->dev = dev;
	INIT_LIST_HEAD(&wn->mtu_pending);
	INIT_LIST_HEAD(&wn->resetting);
	wirenic_arbiter_init(&wn->tx, wn);
	wirenic_arbiter_init(&wn->from_lower, wn);
	wn->rx_headroom = ALIGN(NET_SKB_PAD, WIRENIC_ALIGN_UNIT);
	wn->speed = SPEED_10000;
	wn->duplex = DUPLEX_FULL;
	wirenic_ethtool_setup(wn);
	wirenic_ptp_init(wn);
	wirenic_rss_init(wn);
}
