/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The control path: everything that the user sets and reads, through rtnetlink, the net_device's
 * operations, ethtool and generic netlink. It runs in process context, and whatever changes an end
 * does so under RTNL.
 */
#ifndef WIRENIC_CONTROL_H
#define WIRENIC_CONTROL_H

#include <net/genetlink.h>

#include "control/refuse.h"

/* The quirks' attributes are numbered apart from the link's own, so one table can hold both. */
#define WIRENIC_ATTRS	(IFLA_WIRENIC_QUIRK_MAX + 1)

/* A request to change settings. It has been validated, and can be applied to any end. */
struct wirenic_change {
	struct wirenic_settings settings; /* valid only where given has a bit */
	DECLARE_BITMAP(given, WIRENIC_ATTRS); /* the attributes that the request sets */
	u64 offloads; /* bits of enum wirenic_offload */
	u64 offloads_mask; /* the bits of offloads that the request sets */
	u64 fixed_offloads;
	char profile[WIRENIC_PROFILE_LEN]; /* the name of the profile that it applies, or "" */
	char based_on[WIRENIC_PROFILE_LEN]; /* the same, even if it overrides some of the values */
};

static inline bool wirenic_change_is_empty(const struct wirenic_change *change)
{
	return bitmap_empty(change->given, WIRENIC_ATTRS) && !change->offloads_mask;
}

/*
 * Some requests affect the links of every namespace. A container may have CAP_NET_ADMIN, so these
 * need CAP_SYS_MODULE too.
 */
static inline int wirenic_check_global_access(struct sk_buff *skb, struct genl_info *info)
{
	if (netlink_capable(skb, CAP_SYS_MODULE))
		return 0;
	GENL_SET_ERR_MSG(info, "this concerns every namespace's links, and needs CAP_SYS_MODULE");
	return -EPERM;
}

/* link.c */
extern struct rtnl_link_ops wirenic_link_ops;
extern struct rtnl_link_ops wirenic_veth_ops;

/* veth.c */
void wirenic_veth_setup(struct net_device *dev);
void wirenic_veth_first_queues(const struct net_device *dev, struct nlattr *tb[],
			       struct wirenic_geometry *geometry);
void wirenic_set_rx_headroom(struct net_device *dev, int wanted);

/* as_veth.c */
int wirenic_as_veth_init(struct rtnl_link_ops *ops);
void wirenic_as_veth_exit(void);
int wirenic_as_veth_start(struct sk_buff *skb, struct genl_info *info);
int wirenic_as_veth_stop(struct sk_buff *skb, struct genl_info *info);
void wirenic_as_veth_describe(struct sk_buff *request, struct sk_buff *reply);
void wirenic_as_veth_socket_closed(const struct net *net, u32 portid);
const struct wirenic_change *wirenic_as_veth_settings(void);

/* genl.c */
int wirenic_genl_register(void);
void wirenic_genl_unregister(void);

/* template.c */
extern atomic64_t wirenic_links_created;
bool wirenic_template_is_held_by(const struct net *net, u32 portid);
void wirenic_template_get(struct wirenic_change *change);
int wirenic_template_parse(struct wirenic_change *change, struct genl_info *info);
int wirenic_template_set(struct sk_buff *skb, struct genl_info *info);
void wirenic_template_socket_closed(const struct net *net, u32 portid);

/* netdev.c */
extern struct notifier_block wirenic_netdev_notifier;
void wirenic_setup(struct net_device *dev);
void wirenic_netdev_advertise(struct wirenic *wn);
bool netif_is_wirenic(const struct net_device *dev);

/* carrier.c */
void wirenic_set_carrier(struct wirenic *wn, bool on);
void wirenic_update_carrier(struct wirenic *wn);

/* reset.c */
void wirenic_reset_before_up(struct wirenic *wn);
void wirenic_reset_after(struct wirenic *wn, u32 changes);
void wirenic_reset_start_afresh(struct wirenic *wn);
void wirenic_reset_cancel(struct wirenic *wn);
int wirenic_restart_link(struct net_device *dev);
void wirenic_reset_exit(void);

/* ethtool.c */
void wirenic_ethtool_setup(struct wirenic *wn);
void wirenic_ethtool_advertise(struct net_device *dev);

/* ring_size.c */
u32 wirenic_ring_size(const struct wirenic_settings *settings, const u32 *chosen,
		      enum wirenic_ring_kind kind);
int wirenic_ring_choose(const struct wirenic_judge *judge, u32 *chosen,
			enum wirenic_ring_kind kind, u32 size);
void wirenic_ring_size_plan(struct wirenic_geometry *geometry,
			    const struct wirenic_settings *settings, const u32 *chosen);
int wirenic_ring_size_check_state(const struct wirenic_judge *judge);
void wirenic_ring_size_follow_settings(struct wirenic *wn);

/* ringparam.c */
void wirenic_get_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			   struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack);
int wirenic_set_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			  struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack);

/* queue_count.c */
int wirenic_channels_check_state(const struct wirenic_judge *judge);
int wirenic_channels_start(struct wirenic *wn);
void wirenic_get_channels(struct net_device *dev, struct ethtool_channels *channels);
int wirenic_set_channels(struct net_device *dev, struct ethtool_channels *channels);

/* xdp.c */
int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf);

/* xdp_limits.c */
void wirenic_xdp_advertise(struct wirenic *wn, netdev_features_t features);
void wirenic_xdp_follow_settings(struct wirenic *wn, const struct wirenic_settings *old);
int wirenic_xdp_check_new_mtu(struct wirenic *wn, unsigned int mtu);
int wirenic_xdp_check_queues(const struct wirenic_judge *judge,
			     const struct wirenic_geometry *geometry);
int wirenic_xdp_check_device(const struct wirenic_judge *judge, netdev_features_t features);
int wirenic_xdp_check_prog(struct wirenic *wn, const struct bpf_prog *prog,
			   struct netlink_ext_ack *extack);
int wirenic_xdp_check_state(const struct wirenic_judge *judge, netdev_features_t features);

/* xsk.c */
int wirenic_xsk_bind(struct wirenic *wn, struct xsk_buff_pool *pool, unsigned int index);
void wirenic_xsk_unbind(struct wirenic *wn, unsigned int index);
int wirenic_xsk_wakeup(struct net_device *dev, u32 index, u32 flags);

/* channels.c */
int wirenic_lanes_up(struct wirenic *wn);
void wirenic_lanes_down(struct wirenic *wn);
int wirenic_lanes_change(struct wirenic *wn, const struct wirenic_geometry *geometry);
bool wirenic_needs_large_buffers(const struct wirenic_settings *settings, unsigned int mtu,
				 netdev_features_t features);
int wirenic_lanes_prepare(struct wirenic *wn, unsigned int mtu, netdev_features_t features);

/* cable.c */
void wirenic_cable_connect(struct wirenic *wn);
void wirenic_cable_disconnect(struct wirenic *wn);
void wirenic_cable_recall(struct wirenic_inboxes *inboxes);
void wirenic_cable_flush_xsk(struct wirenic_arbiter *arbiter, const struct wirenic_xsk *xsk);

/* config.c */
extern const struct nla_policy wirenic_link_policy[WIRENIC_ATTRS];
int wirenic_config_init(struct wirenic *wn);
int wirenic_config_parse(struct wirenic_change *change, struct nlattr *data[],
			 struct netlink_ext_ack *extack);
void wirenic_change_set(struct wirenic_change *change, int attr, u32 value);
void wirenic_config_update(struct wirenic_config *config, const struct wirenic_change *change);
int wirenic_change_request(struct wirenic_change *change, int attr, u32 value,
			   struct netlink_ext_ack *extack);
size_t wirenic_config_size(void);
int wirenic_config_fill(const struct wirenic *wn, struct sk_buff *skb);

/* apply.c */
int wirenic_config_apply(struct wirenic *wn, const struct wirenic_change *change,
			 struct netlink_ext_ack *extack);

/* features.c; offloads are bits of enum wirenic_offload */
void wirenic_features_setup(struct net_device *dev);
netdev_features_t wirenic_fix_features(struct net_device *dev, netdev_features_t features);
int wirenic_set_features(struct net_device *dev, netdev_features_t features);
void wirenic_features_update(struct wirenic *wn);
netdev_features_t wirenic_features_wanted(const struct wirenic *wn,
					  const struct wirenic_change *change);
void wirenic_features_apply(struct wirenic *wn, const struct wirenic_change *change);
u64 wirenic_features_requested(struct net_device *dev);

/* stats.c; the counters of an end as a whole are numbered below WIRENIC_STATS */
#define WIRENIC_STATS	(WIRENIC_TX_COUNTERS + WIRENIC_RX_COUNTERS + WIRENIC_EVENTS)
const char *wirenic_stats_name(unsigned int index);
u64 wirenic_stats_total(const struct wirenic *wn, unsigned int index);
void wirenic_stats_setup(struct net_device *dev);
void wirenic_get_stats64(struct net_device *dev, struct rtnl_link_stats64 *stats);
int wirenic_stats_count(const struct net_device *dev);
void wirenic_stats_names(const struct net_device *dev, u8 *names);
void wirenic_stats_values(struct net_device *dev, struct ethtool_stats *unused, u64 *values);

/* selftest.c */
int wirenic_selftest_count(void);
void wirenic_selftest_names(u8 *names);
void wirenic_selftest(struct net_device *dev, struct ethtool_test *test, u64 *results);

#endif /* WIRENIC_CONTROL_H */
