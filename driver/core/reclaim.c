// SPDX-License-Identifier: GPL-2.0
/*
 * A page pool keeps every page that comes back to it. This empties the pools of
 * idle lanes, and all of them when memory is short.
 *
 * A pool is retired when its lane goes or gets another. The stack may hold its
 * pages for as long as a socket stays unread, and a page pool that is destroyed
 * meanwhile warns every minute. So it is kept here until the last page is back,
 * and counts against its user's limit until then.
 */
#include <linux/module.h>

#include "core/reclaim.h"
#include "core/sender_poll.h"

#define REVIEW_PERIOD	(HZ / 2)
/* Frames in a period, under which a lane is idle */
#define LEAST_WORK	64
/* Enough to empty the largest pool. Pages that keep coming back are for the next review. */
#define MAX_TRIMS	64

static unsigned int max_user_queues = 1024;
module_param(max_user_queues, uint, 0644);
MODULE_PARM_DESC(max_user_queues, "Most queues that one user may hold in user namespaces");

static LIST_HEAD(live_pools);
static LIST_HEAD(retired_pools);
static DEFINE_MUTEX(pools_lock);
static atomic_t memory_is_short;

/* Returns true if there may be more to free. */
static bool review_live(struct wirenic_pool *pool, bool urgent)
{
	bool more = false;

	spin_lock_bh(pool->lock);
	if (urgent || pool->recent_work < LEAST_WORK)
		more = wirenic_pool_trim(pool);
	pool->recent_work = 0;
	WRITE_ONCE(pool->watched, !!wirenic_pool_pages(pool));
	spin_unlock_bh(pool->lock);
	return more;
}

static void review_retired(struct wirenic_pool *pool)
{
	unsigned int trims = MAX_TRIMS;
	bool more;

	do {
		local_bh_disable();
		more = wirenic_pool_trim(pool);
		local_bh_enable();
		cond_resched();
	} while (more && --trims);

	if (wirenic_pool_pages(pool)) {
		wirenic_reclaim_schedule();
		return;
	}
	list_del(&pool->list);
	wirenic_pool_destroy(pool);
}

static void review_all(struct work_struct *work)
{
	bool urgent = atomic_xchg(&memory_is_short, 0);
	struct wirenic_pool *pool, *next;

	mutex_lock(&pools_lock);
	list_for_each_entry(pool, &live_pools, list) {
		unsigned int trims = MAX_TRIMS;

		while (READ_ONCE(pool->watched) && review_live(pool, urgent) && --trims)
			cond_resched();
		if (READ_ONCE(pool->watched))
			wirenic_reclaim_schedule();
	}
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		review_retired(pool);
	mutex_unlock(&pools_lock);
}

static DECLARE_DELAYED_WORK(review_work, review_all);

void wirenic_reclaim_schedule(void)
{
	queue_delayed_work(system_long_wq, &review_work, REVIEW_PERIOD);
}

static unsigned long count_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	const struct wirenic_pool *pool;
	unsigned long pages = 0;

	if (!mutex_trylock(&pools_lock))
		return 0;
	list_for_each_entry(pool, &live_pools, list)
		pages += wirenic_pool_pages(pool);
	mutex_unlock(&pools_lock);
	return pages;
}

/* Direct reclaim should not have to wait for the lock of every lane. */
static unsigned long scan_pages(struct shrinker *shrinker, struct shrink_control *control)
{
	if (!atomic_xchg(&memory_is_short, 1))
		mod_delayed_work(system_long_wq, &review_work, 0);
	return SHRINK_STOP;
}

static struct wirenic_tenant tenant_of(const struct net_device *dev)
{
	const struct user_namespace *ns = dev_net(dev)->user_ns;

	while (ns->level > 1)
		ns = ns->parent;
	if (!ns->level)
		return (struct wirenic_tenant){ .net = dev_net(dev)->net_cookie };
	if (uid_eq(ns->owner, GLOBAL_ROOT_UID))
		return (struct wirenic_tenant){ .user_ns = ns->ns.inum };
	return (struct wirenic_tenant){ .user = __kuid_val(ns->owner) };
}

static bool belongs_to(const struct wirenic_pool *pool, const struct wirenic_tenant *tenant)
{
	return !memcmp(&pool->tenant, tenant, sizeof(*tenant));
}

static unsigned int count_pools(const struct list_head *pools, const struct wirenic_tenant *tenant)
{
	const struct wirenic_pool *pool;
	unsigned int count = 0;

	list_for_each_entry(pool, pools, list)
		count += belongs_to(pool, tenant);
	return count;
}

static bool is_within_quota(const struct net_device *dev, unsigned int more_pools)
{
	struct wirenic_tenant tenant = tenant_of(dev);
	unsigned int held;

	mutex_lock(&pools_lock);
	held = count_pools(&retired_pools, &tenant);
	/* Outside user namespaces, whoever may make a link may make any number, of any kind. */
	if (wirenic_is_unprivileged(dev))
		held += count_pools(&live_pools, &tenant) + more_pools;
	mutex_unlock(&pools_lock);
	return held <= READ_ONCE(max_user_queues);
}

/*
 * A socket leaves an skb that was read to the CPU that made it, which frees it in its next
 * receive softirq. On a quiet machine that may never come, and the skb's pool would stay.
 */
static void free_what_was_read(const struct net_device *dev)
{
	struct wirenic_tenant tenant = tenant_of(dev);
	struct wirenic_pool *pool, *next;

	wirenic_sender_pollers_kick();
	synchronize_net();
	mutex_lock(&pools_lock);
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		if (belongs_to(pool, &tenant))
			review_retired(pool);
	mutex_unlock(&pools_lock);
}

/*
 * Before @dev gets new pools, of which @more_pools replace none. Those that are
 * replaced can take its owner past the limit, and the next request then fails.
 */
int wirenic_reclaim_check_quota(const struct net_device *dev, unsigned int more_pools)
{
	ASSERT_RTNL();
	if (net_eq(dev_net(dev), &init_net) || is_within_quota(dev, more_pools))
		return 0;

	free_what_was_read(dev);
	if (is_within_quota(dev, more_pools))
		return 0;
	net_err_ratelimited("%s: %s: its user has reached max_user_queues\n", KBUILD_MODNAME,
			    dev->name);
	return -EDQUOT;
}

/* @lock is that of the lane of @dev which is going to use @pool. */
void wirenic_reclaim_add(struct wirenic_pool *pool, const struct net_device *dev, spinlock_t *lock)
{
	pool->tenant = tenant_of(dev);
	mutex_lock(&pools_lock);
	pool->lock = lock;
	list_add(&pool->list, &live_pools);
	mutex_unlock(&pools_lock);
}

/* Consumes a pool that was added, and that its lane uses no more. */
void wirenic_reclaim_retire(struct wirenic_pool *pool)
{
	wirenic_pool_close(pool);
	mutex_lock(&pools_lock);
	pool->lock = NULL;
	list_move(&pool->list, &retired_pools);
	review_retired(pool);
	mutex_unlock(&pools_lock);
}

static struct shrinker *shrinker;

int __init wirenic_reclaim_init(void)
{
	shrinker = shrinker_create(KBUILD_MODNAME, count_pages, scan_pages);
	return shrinker ? 0 : -ENOMEM;
}

/* Pages that are still out are left to the page pool, which needs no code of ours for them. */
void wirenic_reclaim_exit(void)
{
	struct wirenic_pool *pool, *next;

	shrinker_free(shrinker);
	cancel_delayed_work_sync(&review_work);
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		wirenic_pool_destroy(pool);
}
