/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Configures how an end spreads received frames over its queues: RSS (ethtool -X) and ntuple rules
 * (ethtool -N). Changes are made under RTNL, and the data path reads the result under RCU.
 */
#ifndef WIRENIC_CONTROL_STEERING_H
#define WIRENIC_CONTROL_STEERING_H

#include "control/refuse.h"

/* rss.c */
void wirenic_rss_init_default(void);
void wirenic_rss_init(struct wirenic *wn);
u8 wirenic_rss_default_fields(const struct wirenic_steering *steering, enum gso_flow_kind kind);
void wirenic_rss_follow_namespace(struct wirenic *wn);
void wirenic_rss_free(struct wirenic *wn);
int wirenic_rss_check_channels(struct wirenic *wn, unsigned int channels);
void wirenic_rss_follow_channels(struct wirenic *wn);
int wirenic_rss_check_state(const struct wirenic_judge *judge);
void wirenic_rss_follow_settings(struct wirenic *wn);
u32 wirenic_get_rxfh_key_size(struct net_device *dev);
u32 wirenic_get_rxfh_indir_size(struct net_device *dev);
int wirenic_get_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh);
int wirenic_set_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh,
		     struct netlink_ext_ack *extack);
#ifdef HAVE_RXFH_CONTEXTS
int wirenic_create_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx,
				const struct ethtool_rxfh_param *rxfh,
				struct netlink_ext_ack *extack);
int wirenic_modify_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx,
				const struct ethtool_rxfh_param *rxfh,
				struct netlink_ext_ack *extack);
int wirenic_remove_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx, u32 id,
				struct netlink_ext_ack *extack);
#elif !defined(HAVE_RXFH_PARAM)
int wirenic_get_rxfh_context(struct net_device *dev, u32 *indir, u8 *key, u8 *hfunc, u32 id);
int wirenic_set_rxfh_context(struct net_device *dev, const u32 *indir, const u8 *key,
			     const u8 hfunc, u32 *id, bool delete);
#endif

/* hash_fields.c */
int wirenic_get_rxfh_fields(struct net_device *dev, struct ethtool_rxfh_fields *info);
int wirenic_set_rxfh_fields(struct net_device *dev, const struct ethtool_rxfh_fields *info,
			    struct netlink_ext_ack *extack);

/* rules.c */
int wirenic_get_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info, u32 *locations);
int wirenic_set_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info);
void wirenic_rules_flush(struct wirenic *wn);

/* rule_limits.c */
int wirenic_rules_check_enabled(const struct wirenic_judge *judge, bool ntuple);
int wirenic_rule_check_limits(const struct wirenic_judge *judge, const struct wirenic_rule *rule);
int wirenic_rules_check_state(const struct wirenic_judge *judge);

/* rule_match.c */
const char *wirenic_rule_parse_match(struct gso_rule *match,
				     const struct ethtool_rx_flow_spec *spec);

static inline u32 wirenic_rule_type(const struct ethtool_rx_flow_spec *spec)
{
	return spec->flow_type & ~(FLOW_EXT | FLOW_MAC_EXT | FLOW_RSS);
}

/* Returns NULL if there is no such context. ID 0 is the main one. */
static inline struct wirenic_rss *wirenic_rss_context(struct wirenic *wn, u32 id)
{
	return id ? xa_load(&wn->steering.contexts, id) : &wn->steering.main;
}

static inline unsigned int wirenic_rss_last_queue(const struct wirenic_rss *rss)
{
	unsigned int i, last = 0;

	for (i = 0; i < WIRENIC_RSS_ENTRIES; i++)
		last = max_t(unsigned int, last, rss->table[i]);
	return last;
}

/*
 * Call this after any change to the rules, or to how the main context hashes. It tells the data
 * path whether the hash from gso_inspect() is still enough to choose a queue.
 */
static inline void wirenic_steering_changed(struct wirenic_steering *steering)
{
	bool custom = !list_empty(&steering->rules) || steering->main.symmetry != GSO_ASYMMETRIC;
	int kind;

	for (kind = 0; kind < GSO_KIND_COUNT; kind++)
		custom |= steering->main.fields[kind] != gso_default_fields(kind);
	WRITE_ONCE(steering->custom, custom);
}

#endif /* WIRENIC_CONTROL_STEERING_H */
