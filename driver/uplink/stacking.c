// SPDX-License-Identifier: GPL-2.0
/*
 * An uplink as a stacked device: attaching to the lower device, passing addresses and
 * VLANs down to it, and following its MTU, address and carrier.
 */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>

#include "uplink/uplink.h"

/* NET_ADDR_STOLEN makes the uplink follow the lower device's address until the user sets one. */
static void wirenic_uplink_inherit_address(struct wirenic *wn)
{
	eth_hw_addr_set(wn->dev, wn->lower->dev_addr);
	wn->dev->addr_assign_type = NET_ADDR_STOLEN;
}

/*
 * The uplink cannot refuse a change of the lower device's MTU. If its own cannot
 * follow, the engine fragments or segments packets to fit the smaller one.
 */
static void wirenic_uplink_sync_mtu(struct wirenic *wn)
{
	list_del_init(&wn->mtu_pending);
	dev_set_mtu(wn->dev, clamp(wn->lower->mtu, wn->dev->min_mtu, wn->dev->max_mtu));
}

/* The uplinks whose MTU mtu_work has to change. RTNL protects the list. */
static LIST_HEAD(mtu_list);

static void wirenic_uplink_mtu_worker(struct work_struct *work)
{
	rtnl_lock();
	while (!list_empty(&mtu_list))
		wirenic_uplink_sync_mtu(list_first_entry(&mtu_list, struct wirenic, mtu_pending));
	rtnl_unlock();
}

static DECLARE_WORK(mtu_work, wirenic_uplink_mtu_worker);

/*
 * The lower device may hold its lock during its notifier, so two changes that can take
 * that lock are left to a work item. When the MTU rises to IPV6_MIN_MTU, IPv6 restarts
 * on the uplink. If the offloads depend on the MTU, the core revises the lower device's.
 */
static void wirenic_uplink_follow_mtu(struct wirenic *wn)
{
	bool starts_ipv6 = wn->dev->mtu < IPV6_MIN_MTU && wn->lower->mtu >= IPV6_MIN_MTU;

	if (!starts_ipv6 && !(wirenic_settings(wn)->offload_ties & WIRENIC_TIE_JUMBO)) {
		wirenic_uplink_sync_mtu(wn);
		return;
	}
	list_move(&wn->mtu_pending, &mtu_list);
	schedule_work(&mtu_work);
}

void wirenic_uplink_exit(void)
{
	cancel_work_sync(&mtu_work);
}

/* Checks and records the lower device, before the uplink is registered. */
int wirenic_uplink_prepare(struct wirenic *wn, struct net *net, struct nlattr *tb[],
			   struct netlink_ext_ack *extack)
{
	struct net_device *lower = __dev_get_by_index(net, nla_get_u32(tb[IFLA_LINK]));
	struct net_device *dev = wn->dev;

	if (!lower) {
		NL_SET_ERR_MSG_MOD(extack, "the lower device does not exist");
		return -ENODEV;
	}
	if (lower->type != ARPHRD_ETHER || lower->flags & IFF_LOOPBACK) {
		NL_SET_ERR_MSG_MOD(extack, "the lower device is not Ethernet");
		return -EINVAL;
	}
	if (netdev_is_rx_handler_busy(lower) || lower->priv_flags & IFF_NO_RX_HANDLER) {
		NL_SET_ERR_MSG_MOD(extack,
				   "the lower device's traffic already goes to another device");
		return -EBUSY;
	}

	wn->lower = lower;
	if (!tb[IFLA_ADDRESS])
		wirenic_uplink_inherit_address(wn);
	if (!tb[IFLA_MTU])
		dev->mtu = clamp(lower->mtu, dev->min_mtu, dev->max_mtu);
	/* The uplink's MTU may later exceed the lower device's, and ICMP errors need the route. */
	netif_keep_dst(dev);
	return 0;
}

/* Stacks the registered uplink on its lower device, and takes over what that receives. */
int wirenic_uplink_attach(struct wirenic *wn, struct netlink_ext_ack *extack)
{
	int err;

	err = netdev_upper_dev_link(wn->lower, wn->dev, extack);
	if (err)
		return err;

	err = netdev_rx_handler_register(wn->lower, wirenic_uplink_receive, wn);
	if (err) {
		netdev_upper_dev_unlink(wn->lower, wn->dev);
		return err;
	}
	dev_disable_lro(wn->lower);
	return 0;
}

static struct wirenic *wirenic_uplink_above(const struct net_device *lower)
{
	if (rcu_access_pointer(lower->rx_handler) != wirenic_uplink_receive)
		return NULL;
	return rtnl_dereference(lower->rx_handler_data);
}

/* This can be called twice for one uplink when a namespace is deleted. */
void wirenic_uplink_detach(struct wirenic *wn)
{
	if (wirenic_uplink_above(wn->lower) != wn)
		return;
	list_del_init(&wn->mtu_pending);
	netdev_rx_handler_unregister(wn->lower);
	netdev_upper_dev_unlink(wn->lower, wn->dev);
}

/*
 * Adds @address to the lower device's unicast list, unless it is that device's own, and
 * removes the address that was added before. With a NULL @address it only removes, and
 * cannot fail.
 */
int wirenic_uplink_set_unicast(struct wirenic *wn, const u8 *address)
{
	bool foreign = address && !ether_addr_equal(address, wn->lower->dev_addr);
	int err = foreign ? dev_uc_add(wn->lower, address) : 0;

	if (err)
		return err;
	if (!is_zero_ether_addr(wn->listed_address))
		dev_uc_del(wn->lower, wn->listed_address);
	if (foreign)
		ether_addr_copy(wn->listed_address, address);
	else
		eth_zero_addr(wn->listed_address);
	return 0;
}

void wirenic_uplink_pass_allmulti(struct wirenic *wn)
{
	bool wanted = netif_running(wn->dev) && wn->dev->flags & IFF_ALLMULTI;

	if (wanted != wn->lower_allmulti && !dev_set_allmulti(wn->lower, wanted ? 1 : -1))
		wn->lower_allmulti = wanted;
}

/*
 * The lower device is made promiscuous, so that it passes on every frame as a peer
 * would. Some devices, such as virtual functions, ignore that, so it is given the
 * uplink's addresses as well.
 */
int wirenic_uplink_open(struct wirenic *wn)
{
	int err;

	err = wirenic_uplink_set_unicast(wn, wn->dev->dev_addr);
	if (err)
		return err;

	err = dev_set_promiscuity(wn->lower, 1);
	if (err)
		wirenic_uplink_set_unicast(wn, NULL);
	else
		wirenic_uplink_pass_allmulti(wn);
	return err;
}

void wirenic_uplink_stop(struct wirenic *wn)
{
	dev_uc_unsync(wn->lower, wn->dev);
	dev_mc_unsync(wn->lower, wn->dev);
	wirenic_uplink_pass_allmulti(wn);
	dev_set_promiscuity(wn->lower, -1);
	wirenic_uplink_set_unicast(wn, NULL);
}

void wirenic_uplink_update_carrier(struct wirenic *wn)
{
	if (wirenic_is_ready(wn) && netif_running(wn->lower))
		netif_stacked_transfer_operstate(wn->lower, wn->dev);
	else
		netif_carrier_off(wn->dev);
}

static void wirenic_uplink_follow_address(struct wirenic *wn)
{
	struct net_device *dev = wn->dev;

	if (dev->addr_assign_type == NET_ADDR_STOLEN &&
	    !ether_addr_equal(dev->dev_addr, wn->lower->dev_addr)) {
		wirenic_uplink_inherit_address(wn);
		call_netdevice_notifiers(NETDEV_CHANGEADDR, dev);
	}
	if (netif_running(dev))
		wirenic_uplink_set_unicast(wn, dev->dev_addr);
}

/* NETDEV_FEAT_CHANGE needs no handling, because the features are read for each packet. */
int wirenic_uplink_lower_event(struct net_device *lower, unsigned long event)
{
	struct wirenic *wn = wirenic_uplink_above(lower);
	struct net_device *dev = wn ? wn->dev : NULL;

	if (!wn)
		return NOTIFY_DONE;

	switch (event) {
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
		wirenic_uplink_update_carrier(wn);
		break;
	case NETDEV_CHANGEMTU:
		wirenic_uplink_follow_mtu(wn);
		break;
	case NETDEV_CHANGEADDR:
		wirenic_uplink_follow_address(wn);
		break;
	case NETDEV_NOTIFY_PEERS:
	case NETDEV_BONDING_FAILOVER:
	case NETDEV_RESEND_IGMP:
		call_netdevice_notifiers(event, dev);
		break;
	case NETDEV_PRE_TYPE_CHANGE:
		return NOTIFY_BAD;
	case NETDEV_UNREGISTER:
		/* The same event announces a move to another namespace. */
		if (lower->reg_state == NETREG_UNREGISTERING)
			dev->rtnl_link_ops->dellink(dev, NULL);
		break;
	}
	return NOTIFY_DONE;
}

/*
 * Passes the ID of a VLAN device above the uplink to the lower device's filter. This
 * uses a notifier, because the core calls ndo_vlan_rx_add_vid only while VLAN filtering
 * is on.
 */
int wirenic_uplink_pass_vlan(struct wirenic *wn,
			     const struct netdev_notifier_changeupper_info *change)
{
	const struct net_device *vlan = change->upper_dev;

	if (!is_vlan_dev(vlan))
		return 0;
	if (change->linking)
		return vlan_vid_add(wn->lower, vlan_dev_vlan_proto(vlan), vlan_dev_vlan_id(vlan));
	vlan_vid_del(wn->lower, vlan_dev_vlan_proto(vlan), vlan_dev_vlan_id(vlan));
	return 0;
}
