/* SPDX-License-Identifier: GPL-2.0 */
/* Tracking pools, so that their unused pages are freed and their number is limited. */
#ifndef WIRENIC_RECLAIM_H
#define WIRENIC_RECLAIM_H

#include "core/pool.h"

int wirenic_reclaim_init(void);
void wirenic_reclaim_exit(void);
int wirenic_reclaim_check_quota(const struct net_device *dev, unsigned int more_pools);
void wirenic_reclaim_add(struct wirenic_pool *pool, const struct net_device *dev, spinlock_t *lock);
void wirenic_reclaim_retire(struct wirenic_pool *pool);
void wirenic_reclaim_schedule(void);

/* Records that a poll has handled @work frames. The caller holds the lane's lock. */
static inline void wirenic_reclaim_note_work(struct wirenic_pool *pool, unsigned int work)
{
	pool->recent_work += work;
	if (unlikely(!pool->watched)) {
		WRITE_ONCE(pool->watched, true);
		wirenic_reclaim_schedule();
	}
}

#endif /* WIRENIC_RECLAIM_H */
