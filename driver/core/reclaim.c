// SPDX-License-Identifier: GPL-2.0
/*
 * Giving pool memory back, and limiting how many pools one user can hold.
 *
 * A page_pool caches the pages that come back to it and never shrinks. A periodic work
 * item therefore empties the pools of idle lanes, and a shrinker has it empty all pools
 * when memory is short.
 *
 * A pool is retired when its lane is freed or gets a new pool. The stack can hold its
 * pages for as long as a socket stays unread, and a page_pool that is destroyed in that
 * state logs a warning every minute. So a retired pool is kept here until its last page
 * is back, and counts against its user's limit until then.
 */
#include <linux/module.h>

#include "core/reclaim.h"
#include "core/sender_poll.h"

#define RECLAIM_PERIOD	(HZ / 2)
/* A lane is idle if it has handled fewer frames than this in one period. */
#define IDLE_FRAMES	64
/* This many trims empty the largest pool. Pages that keep coming back wait for the next period. */
#define MAX_TRIMS	64

static unsigned int max_user_queues = 1024;
module_param(max_user_queues, uint, 0644);
MODULE_PARM_DESC(max_user_queues, "Most queues that one user may hold in user namespaces");

static LIST_HEAD(live_pools);
static LIST_HEAD(retired_pools);
/* Protects both lists. It is taken before a lane's lock. */
static DEFINE_MUTEX(pools_lock);
static atomic_t memory_is_short;

/* Trims @pool if it is idle or memory is short. Returns true if there may be more to free. */
static bool wirenic_reclaim_live(struct wirenic_pool *pool, bool urgent)
{
	bool more = false;

	spin_lock_bh(pool->lock);
	if (urgent || pool->recent_work < IDLE_FRAMES)
		more = wirenic_pool_trim(pool);
	pool->recent_work = 0;
	WRITE_ONCE(pool->watched, !!wirenic_pool_pages(pool));
	spin_unlock_bh(pool->lock);
	return more;
}

/* Trims @pool, and destroys it if all its pages are back. The caller holds pools_lock. */
static void wirenic_reclaim_retired(struct wirenic_pool *pool)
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

static void wirenic_reclaim_worker(struct work_struct *work)
{
	bool urgent = atomic_xchg(&memory_is_short, 0);
	struct wirenic_pool *pool, *next;

	mutex_lock(&pools_lock);
	list_for_each_entry(pool, &live_pools, list) {
		unsigned int trims = MAX_TRIMS;

		while (READ_ONCE(pool->watched) && wirenic_reclaim_live(pool, urgent) && --trims)
			cond_resched();
		if (READ_ONCE(pool->watched))
			wirenic_reclaim_schedule();
	}
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		wirenic_reclaim_retired(pool);
	mutex_unlock(&pools_lock);
}

static DECLARE_DELAYED_WORK(reclaim_work, wirenic_reclaim_worker);

void wirenic_reclaim_schedule(void)
{
	queue_delayed_work(system_long_wq, &reclaim_work, RECLAIM_PERIOD);
}

static unsigned long wirenic_shrinker_count(struct shrinker *shrinker,
					    struct shrink_control *control)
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

/* This only starts the work item, so that direct reclaim does not wait for every lane's lock. */
static unsigned long wirenic_shrinker_scan(struct shrinker *shrinker,
					   struct shrink_control *control)
{
	if (!atomic_xchg(&memory_is_short, 1))
		mod_delayed_work(system_long_wq, &reclaim_work, 0);
	return SHRINK_STOP;
}

static struct wirenic_tenant wirenic_tenant_of(const struct net_device *dev)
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

static bool wirenic_pool_belongs_to(const struct wirenic_pool *pool,
				    const struct wirenic_tenant *tenant)
{
	return !memcmp(&pool->tenant, tenant, sizeof(*tenant));
}

static unsigned int wirenic_count_pools(const struct list_head *pools,
					const struct wirenic_tenant *tenant)
{
	const struct wirenic_pool *pool;
	unsigned int count = 0;

	list_for_each_entry(pool, pools, list)
		count += wirenic_pool_belongs_to(pool, tenant);
	return count;
}

static bool wirenic_is_within_quota(const struct net_device *dev, unsigned int more_pools)
{
	struct wirenic_tenant tenant = wirenic_tenant_of(dev);
	unsigned int held;

	mutex_lock(&pools_lock);
	held = wirenic_count_pools(&retired_pools, &tenant);
	/* Only retired pools count for a privileged user, who may create any number of links. */
	if (wirenic_is_unprivileged(dev))
		held += wirenic_count_pools(&live_pools, &tenant) + more_pools;
	mutex_unlock(&pools_lock);
	return held <= READ_ONCE(max_user_queues);
}

/*
 * A socket defers freeing an skb that it has read to the CPU that allocated it, which
 * does so in its next receive softirq. On a quiet machine that may never run, and the
 * skb would keep its retired pool alive. So run the softirq everywhere, and look again.
 */
static void wirenic_flush_deferred_skbs(const struct net_device *dev)
{
	struct wirenic_tenant tenant = wirenic_tenant_of(dev);
	struct wirenic_pool *pool, *next;

	wirenic_sender_pollers_kick();
	synchronize_net();
	mutex_lock(&pools_lock);
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		if (wirenic_pool_belongs_to(pool, &tenant))
			wirenic_reclaim_retired(pool);
	mutex_unlock(&pools_lock);
}

/*
 * Checks that @dev may get new pools, of which @more_pools are additional. Replacements
 * are not counted in advance. They can take the user past the limit, and then the next
 * request fails.
 */
int wirenic_reclaim_check_quota(const struct net_device *dev, unsigned int more_pools)
{
	ASSERT_RTNL();
	if (net_eq(dev_net(dev), &init_net) || wirenic_is_within_quota(dev, more_pools))
		return 0;

	wirenic_flush_deferred_skbs(dev);
	if (wirenic_is_within_quota(dev, more_pools))
		return 0;
	net_err_ratelimited("%s: %s: its user has reached max_user_queues\n", KBUILD_MODNAME,
			    dev->name);
	return -EDQUOT;
}

/* Starts to track @pool. @lock is the lock of the lane of @dev that will use it. */
void wirenic_reclaim_add(struct wirenic_pool *pool, const struct net_device *dev, spinlock_t *lock)
{
	pool->tenant = wirenic_tenant_of(dev);
	mutex_lock(&pools_lock);
	pool->lock = lock;
	list_add(&pool->list, &live_pools);
	mutex_unlock(&pools_lock);
}

/* Takes over a tracked pool that its lane no longer uses, and frees it as soon as possible. */
void wirenic_reclaim_retire(struct wirenic_pool *pool)
{
	wirenic_pool_close(pool);
	mutex_lock(&pools_lock);
	pool->lock = NULL;
	list_move(&pool->list, &retired_pools);
	wirenic_reclaim_retired(pool);
	mutex_unlock(&pools_lock);
}

static struct shrinker *shrinker;

int __init wirenic_reclaim_init(void)
{
	shrinker = shrinker_create(KBUILD_MODNAME, wirenic_shrinker_count, wirenic_shrinker_scan);
	return shrinker ? 0 : -ENOMEM;
}

/* Pages that are still in use are left to page_pool, which frees them without this module. */
void wirenic_reclaim_exit(void)
{
	struct wirenic_pool *pool, *next;

	shrinker_free(shrinker);
	cancel_delayed_work_sync(&reclaim_work);
	list_for_each_entry_safe(pool, next, &retired_pools, list)
		wirenic_pool_destroy(pool);
}
