// SPDX-License-Identifier: GPL-2.0
/*
 * A page pool keeps every page that comes back to it, and no cgroup pays for
 * them. This empties the pools of idle lanes, and all of them when memory is
 * short, and limits how many an unprivileged user can have.
 */
#include <linux/module.h>
#include <linux/user_namespace.h>

#include "core/pool.h"

#define REVIEW_PERIOD	(HZ / 2)
/* Frames in a period, under which a lane is idle */
#define LEAST_WORK	64
#define PAGES_AT_ONCE	256

static unsigned int max_user_queues = 1024;
module_param(max_user_queues, uint, 0644);
MODULE_PARM_DESC(max_user_queues, "Most queues that one user may have up in user namespaces");

static LIST_HEAD(pools);
static DEFINE_MUTEX(pools_lock);
static atomic_t memory_is_short;

/* Cached or in flight. The page that is being split stays until the pool goes. */
static unsigned long pages_of(const struct page_pool *pool)
{
	int pages = READ_ONCE(pool->pages_state_hold_cnt) -
		    atomic_read(&pool->pages_state_release_cnt) - !!READ_ONCE(pool->frag_page);

	return (unsigned long)max(pages, 0) << pool->p.order;
}

static unsigned long pages_held(const struct wirenic_pool *pool)
{
	return pages_of(pool->pages) + pages_of(pool->large_pages);
}

/* Returns true if there may be more. */
static bool release_cached(struct page_pool *pool)
{
	unsigned int i;

	for (i = 0; i < PAGES_AT_ONCE; i++) {
		struct page *page = NULL;

		if (pool->alloc.count || !__ptr_ring_empty(&pool->ring))
			page = page_pool_dev_alloc_pages(pool);
		if (!page)
			return false;
		/* Older pools leave the count of users of a whole page at 0. */
		page_pool_fragment_page(page, 1);
		/* A pool lets go of a page that someone else holds. */
		get_page(page);
		page_pool_put_full_page(pool, page, false);
		put_page(page);
	}
	return true;
}

/* The pools are the poll's, so this takes its place. A real poll would cut rx-usecs short. */
static bool review(struct wirenic_pool *pool, bool urgent)
{
	bool more = false;

	local_bh_disable();
	if (!test_bit(NAPI_STATE_SCHED, &pool->napi->state) && napi_schedule_prep(pool->napi)) {
		if (urgent || pool->recent_work < LEAST_WORK)
			more = release_cached(pool->pages) || release_cached(pool->large_pages);
		pool->recent_work = 0;
		WRITE_ONCE(pool->watched, !!pages_held(pool));
		napi_complete_done(pool->napi, 0);
	}
	local_bh_enable();
	return more;
}

static void review_all(struct work_struct *work)
{
	bool urgent = atomic_xchg(&memory_is_short, 0);
	struct wirenic_pool *pool;

	mutex_lock(&pools_lock);
	list_for_each_entry(pool, &pools, list) {
		unsigned int rounds = 2 * WIRENIC_MAX_RING / PAGES_AT_ONCE + 2;

		while (READ_ONCE(pool->watched) && review(pool, urgent) && --rounds)
			cond_resched();
		if (READ_ONCE(pool->watched))
			wirenic_reclaim_later();
	}
	mutex_unlock(&pools_lock);
}

static DECLARE_DELAYED_WORK(review_work, review_all);

void wirenic_reclaim_later(void)
{
	queue_delayed_work(system_long_wq, &review_work, REVIEW_PERIOD);
}

static unsigned long count_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	const struct wirenic_pool *pool;
	unsigned long pages = 0;

	if (!mutex_trylock(&pools_lock))
		return 0;
	list_for_each_entry(pool, &pools, list)
		pages += pages_held(pool);
	mutex_unlock(&pools_lock);
	return pages;
}

/* Completing a NAPI can run the whole stack, which reclaim must not. */
static unsigned long scan_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	if (!atomic_xchg(&memory_is_short, 1))
		mod_delayed_work(system_long_wq, &review_work, 0);
	return SHRINK_STOP;
}

/* Whoever made the outermost user namespace, if there is one: nesting gains nothing. */
kuid_t wirenic_user_of(const struct net_device *dev)
{
	const struct user_namespace *ns = dev_net(dev)->user_ns;

	while (ns->level > 1)
		ns = ns->parent;
	return ns->level ? ns->owner : INVALID_UID;
}

/* Less those that @new is about to replace */
static unsigned int pools_of_user(const struct wirenic_pool *new)
{
	const struct wirenic_pool *pool;
	unsigned int count = 0;

	list_for_each_entry(pool, &pools, list)
		count += uid_eq(pool->user, new->user) &&
			 !(pool->napi->dev == new->napi->dev && pool->started);
	return count;
}

int wirenic_reclaim_add(struct wirenic_pool *pool)
{
	int err = 0;

	mutex_lock(&pools_lock);
	if (uid_valid(pool->user) && pools_of_user(pool) >= READ_ONCE(max_user_queues)) {
		net_err_ratelimited("%s: %s: its user has reached max_user_queues\n",
				    KBUILD_MODNAME, pool->napi->dev->name);
		err = -EDQUOT;
	} else {
		list_add(&pool->list, &pools);
	}
	mutex_unlock(&pools_lock);
	return err;
}

/* From now on the device's next pool replaces this one. */
void wirenic_reclaim_start(struct wirenic_pool *pool)
{
	mutex_lock(&pools_lock);
	pool->started = true;
	mutex_unlock(&pools_lock);
}

void wirenic_reclaim_remove(struct wirenic_pool *pool)
{
	mutex_lock(&pools_lock);
	list_del(&pool->list);
	mutex_unlock(&pools_lock);
}

static struct shrinker *shrinker;

int __init wirenic_reclaim_init(void)
{
	shrinker = shrinker_create(KBUILD_MODNAME, count_pages, scan_pages);
	return shrinker ? 0 : -ENOMEM;
}

void wirenic_reclaim_exit(void)
{
	shrinker_free(shrinker);
	cancel_delayed_work_sync(&review_work);
}
