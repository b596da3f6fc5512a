// SPDX-License-Identifier: GPL-2.0
/* An uplink as a stacked device: what it asks of its lower device, and what it follows. */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>

#include "uplink/uplink.h"

/* NET_ADDR_STOLEN lasts until the user sets another. */
static void borrow_address(struct wirenic *wn)
{
	eth_hw_addr_set(wn->dev, wn->lower->dev_addr);
	wn->dev->addr_assign_type = NET_ADDR_STOLEN;
}

/* If this fails, late fragmentation bridges the gap. An uplink has no veto. */
static void take_mtu(struct wirenic *wn)
{
	list_del_init(&wn->mtu_pending);
	dev_set_mtu(wn->dev, clamp(wn->lower->mtu, wn->dev->min_mtu, wn->dev->max_mtu));
}

static LIST_HEAD(mtu_laggards); /* under RTNL */

static void catch_up(struct work_struct *work)
{
	rtnl_lock();
	while (!list_empty(&mtu_laggards))
		take_mtu(list_first_entry(&mtu_laggards, struct wirenic, mtu_pending));
	rtnl_unlock();
}

static DECLARE_WORK(catch_up_work, catch_up);

/* IPv6 comes back to life at its least MTU, and takes a lock that the lower device may hold. */
static void follow_mtu(struct wirenic *wn)
{
	if (wn->dev->mtu >= IPV6_MIN_MTU || wn->lower->mtu < IPV6_MIN_MTU) {
		take_mtu(wn);
		return;
	}
	list_move(&wn->mtu_pending, &mtu_laggards);
	schedule_work(&catch_up_work);
}

void wirenic_uplink_exit(void)
{
	cancel_work_sync(&catch_up_work);
}

/* Before registration. */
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
		borrow_address(wn);
	if (!tb[IFLA_MTU])
		dev->mtu = clamp(lower->mtu, dev->min_mtu, dev->max_mtu);
	/* Its MTU may come to exceed the lower device's, and ICMP errors need the route. */
	netif_keep_dst(dev);
	return 0;
}

/* After registration. */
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

static struct wirenic *uplink_above(const struct net_device *lower)
{
	if (rcu_access_pointer(lower->rx_handler) != wirenic_uplink_receive)
		return NULL;
	return rtnl_dereference(lower->rx_handler_data);
}

/* Deleting a namespace can ask for this twice. */
void wirenic_uplink_detach(struct wirenic *wn)
{
	if (uplink_above(wn->lower) != wn)
		return;
	list_del_init(&wn->mtu_pending);
	netdev_rx_handler_unregister(wn->lower);
	netdev_upper_dev_unlink(wn->lower, wn->dev);
}

/*
 * Has the lower device listen for @address, unless that is its own, in place of
 * the last one. NULL is none, and cannot fail.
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
 * Like the peer of a pair, the lower device should pass on every frame. Some,
 * such as virtual functions, will not, so it is given the addresses as well.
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
	if (rtnl_dereference(wn->ingress) && netif_running(wn->lower))
		netif_stacked_transfer_operstate(wn->lower, wn->dev);
	else
		netif_carrier_off(wn->dev);
}

static void follow_address(struct wirenic *wn)
{
	struct net_device *dev = wn->dev;

	if (dev->addr_assign_type == NET_ADDR_STOLEN &&
	    !ether_addr_equal(dev->dev_addr, wn->lower->dev_addr)) {
		borrow_address(wn);
		call_netdevice_notifiers(NETDEV_CHANGEADDR, dev);
	}
	if (netif_running(dev))
		wirenic_uplink_set_unicast(wn, dev->dev_addr);
}

/* Its features need no following: each packet is checked against them. */
int wirenic_uplink_lower_event(struct net_device *lower, unsigned long event)
{
	struct wirenic *wn = uplink_above(lower);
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
		follow_mtu(wn);
		break;
	case NETDEV_CHANGEADDR:
		follow_address(wn);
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

/* The core tells a device of its VLANs only while it filters them. */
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
