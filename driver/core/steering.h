/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An end's RSS contexts and ntuple rules, which choose the receive queue of each
 * packet. They are written under RTNL, and read under RCU by the sender, in tx/steer.c.
 */
#ifndef WIRENIC_STEERING_H
#define WIRENIC_STEERING_H

#include <linux/ethtool.h>
#include <linux/xarray.h>

#include "gso/steer.h"
#include "uapi/wirenic.h"

#define WIRENIC_MIN_RSS_ENTRIES	128
#define WIRENIC_RSS_ENTRIES	512

struct wirenic_rss_key {
	struct rcu_head rcu;
	struct gso_rss expanded; /* the key as look-up tables, for the engine */
	u8 bytes[WIRENIC_MAX_RSS_KEY]; /* no input is long enough to reach past GSO_RSS_KEY_LEN */
};

/* An RSS context */
struct wirenic_rss {
	struct wirenic_rss_key __rcu *key;
	u8 symmetry; /* enum gso_symmetry */
	u8 fields[GSO_KIND_COUNT]; /* the hashed fields (enum gso_field) of each kind of flow */
	/* The indirection table; a shorter one is repeated to fill it. */
	u8 table[WIRENIC_RSS_ENTRIES];
	struct rcu_head rcu;
};

/* An ntuple rule. It is never modified, only replaced. */
struct wirenic_rule {
	struct list_head list;
	struct gso_rule match;
	const struct wirenic_rss *rss; /* hashes matching packets; outlives the rule */
	bool use_rss; /* add that context's table entry to queue */
	bool discards;
	u8 queue;

	/* The rule as the user gave it, for ethtool to read back */
	u32 context_id;
	struct ethtool_rx_flow_spec spec;
	struct rcu_head rcu;
};

struct wirenic_steering {
	bool custom; /* there are rules, or main hashes differently from gso_inspect() */
	struct wirenic_rss main;
	struct list_head rules; /* sorted by location; the first match decides */
	struct xarray rules_by_location; /* the same rules, for the control path */
	struct xarray contexts; /* the additional RSS contexts, by ID */
	unsigned int table_size; /* the length of the indirection tables that ethtool shows */

	/* These follow the rss-* settings. See wirenic_rss_follow_settings(). */
	unsigned int fixed_table_size; /* 0 if the size depends on the channels */
	unsigned int key_size;
	bool udp_addresses;
	unsigned long chosen_fields; /* a bit for each kind of flow that the user has set in main */
};

static inline unsigned int wirenic_rss_queue(const struct wirenic_rss *rss, u32 hash)
{
	return READ_ONCE(rss->table[hash % WIRENIC_RSS_ENTRIES]);
}

#endif /* WIRENIC_STEERING_H */
