/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_GENL_H
#define WIRENIC_GENL_H

#include <net/genetlink.h>

#include "config.h"

extern struct genl_family wirenic_genl_family;
extern atomic64_t wirenic_links_created;

int wirenic_genl_register(void);
void wirenic_genl_unregister(void);
void wirenic_template_get(struct wirenic_change *change);

#endif /* WIRENIC_GENL_H */
