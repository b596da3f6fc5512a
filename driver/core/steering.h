/* SPDX-License-Identifier: GPL-2.0 */
/* How an end wants its frames spread over its queues. Written under RTNL, and read under RCU. */
#ifndef WIRENIC_STEERING_H
#define WIRENIC_STEERING_H

#include <linux/ethtool.h>
#include <linux/xarray.h>

#include "gso/steer.h"

#define WIRENIC_MAX_RULES	256
#define WIRENIC_MAX_CONTEXTS	64 /* the main one too */
#define WIRENIC_MIN_RSS_ENTRIES	128
#define WIRENIC_RSS_ENTRIES	512

struct wirenic_rss_key {
	struct rcu_head rcu;
	struct gso_rss expanded;
	u8 bytes[GSO_RSS_KEY_LEN];
};

/* An RSS context */
struct wirenic_rss {
	struct wirenic_rss_key __rcu *key;
	u8 symmetry; /* enum gso_symmetry */
	u8 fields[GSO_KIND_COUNT]; /* enum gso_field */
	u8 table[WIRENIC_RSS_ENTRIES]; /* a shorter one is repeated */
	struct rcu_head rcu;
};

/* Never changed, only replaced */
struct wirenic_rule {
	struct list_head list;
	struct gso_rule match;
	const struct wirenic_rss *rss; /* hashes what matches; it cannot go before the rule */
	bool use_rss; /* over that context's table, to which queue is added */
	bool discards;
	u8 queue;

	u32 context_id;
	struct ethtool_rx_flow_spec spec;
	struct rcu_head rcu;
};

struct wirenic_steering {
	bool custom; /* there are rules, or main does not hash as gso_inspect() does */
	struct wirenic_rss main;
	struct list_head rules; /* by location; the first that matches decides */
	struct xarray contexts; /* the others, by ID */
	unsigned int table_size; /* as the user sees them */
};

static inline unsigned int wirenic_rss_queue(const struct wirenic_rss *rss, u32 hash)
{
	return READ_ONCE(rss->table[hash % WIRENIC_RSS_ENTRIES]);
}

#endif /* WIRENIC_STEERING_H */
