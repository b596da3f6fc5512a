/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CONFIG_H
#define WIRENIC_CONFIG_H

#include <net/netlink.h>

#include "uapi/wirenic.h"

struct wirenic;

/* checkpatch takes a macro that ends in a semicolon for a mistake. */
#define WIRENIC_MEMBER(declaration) declaration

struct wirenic_settings {
#define WIRENIC_SETTING(field, ...) WIRENIC_MEMBER(u32 field;)
#include "uapi/settings.h"
};

/* Never changed, only replaced, so the data path sees all of a change or none. */
struct wirenic_config {
	struct wirenic_settings settings;
	u32 generation;
	char profile[WIRENIC_PROFILE_LEN];
	struct rcu_head rcu;
};

/* A request that has been checked, and can be applied to any end. */
struct wirenic_change {
	struct wirenic_settings settings;
	DECLARE_BITMAP(given, IFLA_WIRENIC_MAX + 1);
	u64 offloads;
	u64 offloads_mask;
	char profile[WIRENIC_PROFILE_LEN];
};

extern const struct nla_policy wirenic_link_policy[IFLA_WIRENIC_MAX + 1];

int wirenic_config_init(struct wirenic *wn);
int wirenic_config_parse(struct wirenic_change *change, struct nlattr *data[],
			 struct netlink_ext_ack *extack);
int wirenic_config_apply(struct wirenic *wn, const struct wirenic_change *change);
int wirenic_config_set(struct wirenic *wn, int attr, u32 value, struct netlink_ext_ack *extack);
size_t wirenic_config_size(void);
int wirenic_config_fill(const struct wirenic *wn, struct sk_buff *skb);

#endif /* WIRENIC_CONFIG_H */
