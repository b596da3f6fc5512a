/* SPDX-License-Identifier: GPL-2.0 */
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

/* What keeps packets off the data path's fast paths. Each setting's row has those that it asks. */
enum wirenic_slow_path {
	WIRENIC_NO_WHOLE_COPY	= BIT(0), /* of a packet into its one frame: wirenic_wire_copy() */
	WIRENIC_NO_MERGE_RUN		= BIT(1), /* see wirenic_merge_run() */
	WIRENIC_NO_BATCH	= BIT(2), /* of skbs that are alike: wirenic_finish_batch() */
	WIRENIC_OBSERVED	= BIT(3), /* finished frames are read again: wirenic_observe() */
};

#define WIRENIC_NO_FAST_PATH	(WIRENIC_NO_WHOLE_COPY | WIRENIC_NO_MERGE_RUN | WIRENIC_NO_BATCH)
/* Whatever reads or changes frames needs each of them to be made. */
#define WIRENIC_SEES_FRAMES	(WIRENIC_OBSERVED | WIRENIC_NO_WHOLE_COPY | WIRENIC_NO_MERGE_RUN)

/* For every lane. Only KUnit sets it, to compare each fast path with the long way. */
extern unsigned int wirenic_forced_detours;

/* Never changed, only replaced, so the data path sees all of a change or none. */
struct wirenic_config {
	struct wirenic_settings settings;
	u32 generation;
	u8 rx_slow_paths; /* enum wirenic_slow_path, for what this end receives */
	u8 tx_slow_paths; /* and for what it sends */
	char profile[WIRENIC_PROFILE_LEN];
	struct rcu_head rcu;
};

#endif /* WIRENIC_SETTINGS_H */
