/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_RECLAIM_H
#define WIRENIC_RECLAIM_H

#include "lane.h"

int wirenic_reclaim_init(void);
void wirenic_reclaim_exit(void);
int wirenic_reclaim_add(struct wirenic_lane *lane);
void wirenic_reclaim_remove(struct wirenic_lane *lane);
void wirenic_reclaim_later(void);

/* By the poll, before it completes */
static inline void wirenic_reclaim_note(struct wirenic_lane *lane, unsigned int work)
{
	lane->recent_work += work;
	if (unlikely(!lane->watched)) {
		WRITE_ONCE(lane->watched, true);
		wirenic_reclaim_later();
	}
}

static inline bool wirenic_is_unprivileged(const struct net_device *dev)
{
	return dev_net(dev)->user_ns != &init_user_ns;
}

#endif /* WIRENIC_RECLAIM_H */
