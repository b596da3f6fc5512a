// SPDX-License-Identifier: GPL-2.0
/*
 * The rtnetlink operations, which create, change, describe and delete links. A link is either a
 * pair of ends or, if the request names a lower device, a single end called an uplink.
 */
#include <linux/etherdevice.h>

#include "control/control.h"
#include "control/sweep.h"
#include "uplink/uplink.h"

static int wirenic_validate(struct nlattr *tb[], struct nlattr *data[],
			    struct netlink_ext_ack *extack)
{
	const struct nlattr *address = tb[IFLA_ADDRESS];

	if (address && (nla_len(address) != ETH_ALEN || !is_valid_ether_addr(nla_data(address)))) {
		NL_SET_ERR_MSG_ATTR(extack, address, "not a unicast Ethernet address");
		return -EADDRNOTAVAIL;
	}
	return 0;
}

static int wirenic_register_end(struct net_device *dev, struct nlattr *tb[],
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	/* The rings get their sizes with the settings. */
	struct wirenic_geometry geometry = { .channels = 1 };
	int err;

	if (wirenic_queue_slots(dev) > WIRENIC_MAX_QUEUES) {
		NL_SET_ERR_MSG_MOD(extack, "an end has at most 128 queues");
		return -EINVAL;
	}
	if (wirenic_is_veth(dev))
		wirenic_veth_first_queues(dev, tb, &geometry);
	else if (tb[IFLA_NUM_TX_QUEUES] || tb[IFLA_NUM_RX_QUEUES])
		geometry.channels = wirenic_max_channels(dev);

	err = wirenic_lanes_change(wn, &geometry) ?: register_netdevice(dev);
	if (!err)
		netif_carrier_off(dev);
	return err;
}

/* Only settings that come by netlink can change which operations an end has. */
static int wirenic_change_end(struct wirenic *wn, const struct wirenic_change *change,
			      struct netlink_ext_ack *extack)
{
	int err = wirenic_config_apply(wn, change, extack);

	if (err)
		return err;
	wirenic_netdev_advertise(wn);
	wirenic_ethtool_advertise(wn->dev);
	return 0;
}

/* Gives a registered end its first settings. */
static int wirenic_configure_end(struct wirenic *wn, const struct wirenic_change *change,
				 struct netlink_ext_ack *extack)
{
	wirenic_sweep_adopt(wn);
	return wirenic_change_end(wn, change, extack) ?: wirenic_channels_start(wn);
}

static int wirenic_create_uplink(struct net *src_net, struct net_device *dev, struct nlattr *tb[],
				 const struct wirenic_change *change,
				 struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	int err;

	err = wirenic_uplink_prepare(wn, src_net, tb, extack) ?:
	      wirenic_register_end(dev, tb, extack);
	if (err)
		return err;

	err = wirenic_configure_end(wn, change, extack) ?: wirenic_uplink_attach(wn, extack);
	if (err)
		unregister_netdevice(dev);
	return err;
}

/*
 * What the request says about the peer. If it has no IFLA_WIRENIC_PEER, the peer takes the first
 * end's attributes, as in veth.
 */
struct peer_request {
	const struct ifinfomsg *header; /* NULL without IFLA_WIRENIC_PEER */
	struct nlattr **tb; /* own_tb, or the first end's attributes */
	struct nlattr *own_tb[IFLA_MAX + 1];
};

static int wirenic_parse_peer(struct peer_request *request, struct nlattr *tb[],
			      const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	request->header = attr ? nla_data(attr) : NULL;
	request->tb = attr ? request->own_tb : tb;
	if (!attr)
		return 0;
	return rtnl_nla_parse_ifinfomsg(request->own_tb, attr, extack) ?:
	       wirenic_validate(request->own_tb, NULL, extack);
}

static unsigned char wirenic_name_peer(char *name, const struct net_device *dev,
				       const struct peer_request *request)
{
	if (request->header && request->tb[IFLA_IFNAME]) {
		nla_strscpy(name, request->tb[IFLA_IFNAME], IFNAMSIZ);
		return NET_NAME_USER;
	}
	if (wirenic_is_veth(dev) || snprintf(name, IFNAMSIZ, "%sp", dev->name) >= IFNAMSIZ)
		snprintf(name, IFNAMSIZ, "%s%%d", dev->rtnl_link_ops->kind);
	return NET_NAME_ENUM;
}

static struct net_device *wirenic_register_peer(struct net *net, const struct net_device *dev,
						const struct peer_request *request,
						struct netlink_ext_ack *extack)
{
	struct net_device *peer;
	char name[IFNAMSIZ];
	int err;

	peer = rtnl_create_link(net, name, wirenic_name_peer(name, dev, request),
				dev->rtnl_link_ops, request->tb, extack);
	if (IS_ERR(peer))
		return peer;

	if (!request->header)
		eth_hw_addr_random(peer);
	else if (dev->ifindex)
		peer->ifindex = request->header->ifi_index;

	err = wirenic_register_end(peer, request->tb, extack);
	if (!err)
		return peer;
	if (err == -EEXIST)
		NL_SET_ERR_MSG_MOD(extack, "the peer's name is in use");
	free_netdev(peer);
	return ERR_PTR(err);
}

static void wirenic_dellink(struct net_device *dev, struct list_head *head)
{
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic *peer = rtnl_dereference(wn->peer);
	LIST_HEAD(both);

	if (wn->lower)
		wirenic_uplink_detach(wn);

	/*
	 * Unregister both together, because each end's lanes use the other's rings until it closes.
	 */
	unregister_netdevice_queue(dev, head ?: &both);
	if (peer) {
		RCU_INIT_POINTER(wn->peer, NULL);
		RCU_INIT_POINTER(peer->peer, NULL);
		unregister_netdevice_queue(peer->dev, head ?: &both);
	}
	if (!head)
		unregister_netdevice_many(&both);
}

/*
 * Registers both ends, and returns the peer. The peer normally comes second, because it may be
 * named after @dev. veth registers the peer first, and that order shows in the names and indices of
 * the two, so a link that was asked for as a veth does the same.
 */
static struct net_device *wirenic_register_pair(struct net *net, struct net_device *dev,
						struct nlattr *tb[],
						const struct peer_request *request,
						struct netlink_ext_ack *extack)
{
	bool peer_first = wirenic_is_veth(dev);
	struct net_device *peer;
	int err;

	err = peer_first ? 0 : wirenic_register_end(dev, tb, extack);
	if (err)
		return ERR_PTR(err);

	peer = wirenic_register_peer(net, dev, request, extack);
	if (IS_ERR(peer)) {
		if (!peer_first)
			unregister_netdevice(dev);
		return peer;
	}

	err = peer_first ? wirenic_register_end(dev, tb, extack) : 0;
	if (!err)
		return peer;
	unregister_netdevice(peer);
	return ERR_PTR(err);
}

static int wirenic_create_pair(struct net *net, struct net_device *dev, struct nlattr *tb[],
			       const struct peer_request *request,
			       const struct wirenic_change *change, struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	struct net_device *peer_dev;
	struct wirenic *peer;
	int err;

	peer_dev = wirenic_register_pair(net, dev, tb, request, extack);
	if (IS_ERR(peer_dev))
		return PTR_ERR(peer_dev);

	peer = netdev_priv(peer_dev);
	rcu_assign_pointer(wn->peer, peer);
	rcu_assign_pointer(peer->peer, wn);

	err = wirenic_configure_end(wn, change, extack) ?:
	      wirenic_configure_end(peer, change, extack);
	err = err ?: rtnl_configure_link(peer_dev, request->header, 0, NULL);
	if (err)
		wirenic_dellink(dev, NULL);
	return err;
}

static int wirenic_newlink(struct net_device *dev, struct rtnl_newlink_params *params,
			   struct netlink_ext_ack *extack)
{
	const struct nlattr *peer_attr = params->data ? params->data[IFLA_WIRENIC_PEER] : NULL;
	struct nlattr **tb = params->tb;
	/* veth ignores IFLA_LINK. */
	bool uplink = tb[IFLA_LINK] && !wirenic_is_veth(dev);
	struct wirenic_change change = {};
	struct peer_request request;
	int err;

	if (wirenic_is_veth(dev))
		change = *wirenic_as_veth_settings();
	wirenic_template_get(&change);
	err = wirenic_config_parse(&change, params->data, extack);
	if (err)
		return err;
	/*
	 * register_netdevice() turns GRO on, so the default offloads must be requested explicitly.
	 */
	change.offloads |= WIRENIC_OFFLOADS_DEFAULT & ~change.offloads_mask;
	change.offloads_mask = WIRENIC_OFFLOADS_ALL;

	if (uplink && peer_attr) {
		NL_SET_ERR_MSG_MOD(extack, "a link has a peer or a lower device, not both");
		return -EINVAL;
	}
	if (uplink)
		err = wirenic_create_uplink(rtnl_newlink_link_net(params), dev, tb, &change,
					    extack);
	else
		err = wirenic_parse_peer(&request, tb, peer_attr, extack) ?:
		      wirenic_create_pair(rtnl_newlink_peer_net(params), dev, tb, &request, &change,
					  extack);
	if (!err)
		atomic64_inc(&wirenic_links_created);
	return err;
}

#ifndef HAVE_NEWLINK_PARAMS
/*
 * Older kernels leave it to the driver to find the peer's namespace, and to check the caller's
 * capabilities in it.
 */
static int wirenic_newlink_compat(struct net *src_net, struct net_device *dev, struct nlattr *tb[],
				  struct nlattr *data[], struct netlink_ext_ack *extack)
{
	struct rtnl_newlink_params params = { .link_net = src_net, .tb = tb, .data = data };
	struct peer_request request;
	int err;

	err = wirenic_parse_peer(&request, tb, data ? data[IFLA_WIRENIC_PEER] : NULL, extack);
	if (err)
		return err;

	params.peer_net = rtnl_link_get_net(src_net, request.tb);
	if (IS_ERR(params.peer_net)) {
		NL_SET_ERR_MSG_MOD(extack, "the peer's namespace does not exist");
		return PTR_ERR(params.peer_net);
	}

	if (ns_capable(params.peer_net->user_ns, CAP_NET_ADMIN)) {
		err = wirenic_newlink(dev, &params, extack);
	} else {
		NL_SET_ERR_MSG_MOD(extack, "no CAP_NET_ADMIN in the peer's namespace");
		err = -EPERM;
	}
	put_net(params.peer_net);
	return err;
}
#endif

static int wirenic_changelink(struct net_device *dev, struct nlattr *tb[], struct nlattr *data[],
			      struct netlink_ext_ack *extack)
{
	struct wirenic_change change = {};

	if (!data)
		return 0;
	if (data[IFLA_WIRENIC_PEER]) {
		NL_SET_ERR_MSG_MOD(extack, "a peer can only be given at creation");
		return -EOPNOTSUPP;
	}
	return wirenic_config_parse(&change, data, extack) ?:
	       wirenic_change_end(netdev_priv(dev), &change, extack);
}

static size_t wirenic_get_size(const struct net_device *dev)
{
	return wirenic_config_size() + nla_total_size(0) +
	       nla_total_size_64bit(sizeof(u64) * WIRENIC_VIOLATION_COUNT);
}

static int wirenic_fill_info(struct sk_buff *skb, const struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wirenic_config_fill(wn, skb) ||
	    wirenic_put_violations(skb, IFLA_WIRENIC_VIOLATIONS, IFLA_WIRENIC_NLPAD, wn) ||
	    (wn->lower && nla_put_flag(skb, IFLA_WIRENIC_UPLINK)))
		return -EMSGSIZE;
	return 0;
}

static struct net *wirenic_get_link_net(const struct net_device *dev)
{
	return dev_net(wirenic_other_device(netdev_priv(dev)) ?: dev);
}

static unsigned int wirenic_get_num_queues(void)
{
	return WIRENIC_DEFAULT_QUEUES;
}

static void wirenic_setup_as_veth(struct net_device *dev)
{
	wirenic_setup(dev);
	wirenic_veth_setup(dev);
}

static unsigned int wirenic_get_num_veth_queues(void)
{
	return min_t(unsigned int, num_possible_cpus(), WIRENIC_MAX_QUEUES);
}

#ifdef HAVE_NEWLINK_PARAMS
#define NEWLINK_OPS	.peer_type = IFLA_WIRENIC_PEER, .newlink = wirenic_newlink
#else
#define NEWLINK_OPS	.newlink = wirenic_newlink_compat
#endif

#define COMMON_OPS						\
	.priv_size		= sizeof(struct wirenic),	\
	.maxtype		= IFLA_WIRENIC_MAX,		\
	.policy			= wirenic_link_policy,		\
	.validate		= wirenic_validate,			\
	.changelink		= wirenic_changelink,			\
	.dellink		= wirenic_dellink,			\
	.get_size		= wirenic_get_size,			\
	.fill_info		= wirenic_fill_info,			\
	.get_link_net		= wirenic_get_link_net,			\
	NEWLINK_OPS

struct rtnl_link_ops wirenic_link_ops __read_mostly = {
	.kind			= WIRENIC_KIND,
	.setup			= wirenic_setup,
	.get_num_tx_queues	= wirenic_get_num_queues,
	.get_num_rx_queues	= wirenic_get_num_queues,
	COMMON_OPS,
};

/* as_veth.c registers these while wirenic stands in for veth. */
struct rtnl_link_ops wirenic_veth_ops __read_mostly = {
	.kind			= WIRENIC_VETH_KIND,
	.setup			= wirenic_setup_as_veth,
	.get_num_tx_queues	= wirenic_get_num_veth_queues,
	.get_num_rx_queues	= wirenic_get_num_veth_queues,
	COMMON_OPS,
};
