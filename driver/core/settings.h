/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_SETTINGS_H
#define WIRENIC_SETTINGS_H

#include <linux/types.h>

#include "uapi/wirenic.h"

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

#endif /* WIRENIC_SETTINGS_H */
