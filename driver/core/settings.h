/* SPDX-License-Identifier: GPL-2.0 */
/* An end's settings as the data path reads them, and the fast paths that they rule out. */
#ifndef WIRENIC_SETTINGS_H
#define WIRENIC_SETTINGS_H

#include <linux/bits.h>
#include <linux/types.h>

#include "uapi/wirenic.h"

/* checkpatch takes a macro that ends in a semicolon for a mistake. */
#define WIRENIC_MEMBER(declaration) declaration

struct wirenic_settings {
#define WIRENIC_SETTING(field, ...) WIRENIC_MEMBER(u32 field;)
#include "uapi/settings.h"
};

/*
 * Each bit makes a lane take a slow path. A setting's row in uapi/settings.h names the
 * bits that the setting needs.
 */
enum wirenic_slow_path {
	WIRENIC_NO_WHOLE_COPY	= BIT(0), /* rules out wirenic_wire_copy() and its bursts */
	WIRENIC_NO_MERGE_RUN	= BIT(1), /* rules out wirenic_merge_run() */
	WIRENIC_NO_BATCH	= BIT(2), /* rules out wirenic_finish_batch() */
	WIRENIC_OBSERVED	= BIT(3), /* passes each frame to wirenic_observe() */
	WIRENIC_NO_PLAIN_XDP	= BIT(4), /* rules out wirenic_xdp_run() */
};

#define WIRENIC_NO_FAST_PATH	(WIRENIC_NO_WHOLE_COPY | WIRENIC_NO_MERGE_RUN | WIRENIC_NO_BATCH)
/* A feature that reads or changes frames on the wire needs the engine to cut every one of them. */
#define WIRENIC_SEES_FRAMES	(WIRENIC_OBSERVED | WIRENIC_NO_WHOLE_COPY | WIRENIC_NO_MERGE_RUN)

/*
 * Slow paths that every lane must take. Only KUnit sets this, to compare them with the
 * fast paths.
 */
extern unsigned int wirenic_forced_slow_paths;

/* A config is never modified, only replaced under RCU, so a poll sees all of a change or none. */
struct wirenic_config {
	struct wirenic_settings settings;
	u32 generation; /* increases with each change, which restarts the random sequences */
	u8 rx_slow_paths; /* enum wirenic_slow_path, for what this end receives */
	u8 tx_slow_paths; /* the same, for what it sends */
	char profile[WIRENIC_PROFILE_LEN]; /* what the settings amount to, or "" */
	char based_on[WIRENIC_PROFILE_LEN]; /* the last profile that was applied, or "" */
	struct rcu_head rcu;
};

#endif /* WIRENIC_SETTINGS_H */
