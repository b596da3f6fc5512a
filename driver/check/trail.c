// SPDX-License-Identifier: GPL-2.0
/* The trails of the skbs that are being followed, by the address of the skb. */
#include <linux/hash.h>
#include <linux/slab.h>

#include "check/trail.h"

#define BUCKET_BITS	12

struct wirenic_bucket {
	raw_spinlock_t lock;
	struct hlist_head trails;
};

static struct wirenic_bucket *buckets;

/*
 * A trail is reused, and freed only at the end. A call that is in progress then never gives up its
 * references, so they are all listed here.
 */
static struct {
	raw_spinlock_t lock;
	struct kmem_cache *cache;
	struct hlist_head unused;
	struct wirenic_trail **all;
	unsigned int count;
} pool = { .lock = __RAW_SPIN_LOCK_UNLOCKED(pool.lock) };

static struct wirenic_bucket *wirenic_bucket_of(const struct sk_buff *skb)
{
	return &buckets[hash_ptr(skb, BUCKET_BITS)];
}

static struct wirenic_trail *wirenic_trail_alloc(void)
{
	struct wirenic_trail *trail;

	raw_spin_lock(&pool.lock);
	trail = hlist_entry_safe(pool.unused.first, struct wirenic_trail, node);
	if (trail)
		hlist_del(&trail->node);
	raw_spin_unlock(&pool.lock);
	if (trail || READ_ONCE(pool.count) == WIRENIC_CHECK_SKBS)
		return trail;

	/* The probed function may hold any lock, so this must wake nobody. */
	trail = kmem_cache_alloc(pool.cache, __GFP_HIGH | __GFP_NOWARN);
	if (!trail)
		return NULL;
	raw_spin_lock_init(&trail->lock);

	raw_spin_lock(&pool.lock);
	if (pool.count < WIRENIC_CHECK_SKBS) {
		pool.all[pool.count] = trail;
		WRITE_ONCE(pool.count, pool.count + 1);
		raw_spin_unlock(&pool.lock);
		return trail;
	}
	raw_spin_unlock(&pool.lock);
	kmem_cache_free(pool.cache, trail);
	return NULL;
}

void wirenic_trail_put(struct wirenic_trail *trail)
{
	if (!refcount_dec_and_test(&trail->users))
		return;
	raw_spin_lock(&pool.lock);
	hlist_add_head(&trail->node, &pool.unused);
	raw_spin_unlock(&pool.lock);
}

/* The caller gets the table's own reference if it asks to @unhash the trail. */
static struct wirenic_trail *wirenic_trail_lookup(const struct sk_buff *skb, bool unhash)
{
	struct wirenic_bucket *bucket = wirenic_bucket_of(skb);
	struct wirenic_trail *trail;

	if (hlist_empty(&bucket->trails))
		return NULL;

	raw_spin_lock(&bucket->lock);
	hlist_for_each_entry(trail, &bucket->trails, node)
		if (trail->skb == skb)
			break;
	if (trail && unhash)
		hlist_del(&trail->node);
	else if (trail)
		refcount_inc(&trail->users);
	raw_spin_unlock(&bucket->lock);
	return trail;
}

/* A quick test, which needs no lock. */
bool wirenic_may_have_trail(const struct sk_buff *skb)
{
	return !hlist_empty(&wirenic_bucket_of(skb)->trails);
}

/* @skb may be any number. */
struct wirenic_trail *wirenic_trail_find(const struct sk_buff *skb)
{
	return wirenic_trail_lookup(skb, false);
}

/* Waits for any CPU that is inspecting @skb, so the caller may then free it. */
void wirenic_trail_end(const struct sk_buff *skb)
{
	struct wirenic_trail *trail = wirenic_trail_lookup(skb, true);

	if (!trail)
		return;
	raw_spin_lock(&trail->lock);
	WRITE_ONCE(trail->skb, NULL);
	raw_spin_unlock(&trail->lock);
	wirenic_trail_put(trail);
}

/* Follows @skb, which inherits the trail of the @original, if any. Returns NULL for no room. */
struct wirenic_trail *wirenic_trail_begin(const struct sk_buff *skb, unsigned long owner,
					  struct wirenic_trail *original)
{
	struct wirenic_bucket *bucket = wirenic_bucket_of(skb);
	struct wirenic_trail *trail = wirenic_trail_alloc();

	if (!trail)
		return NULL;

	refcount_set(&trail->users, 2);
	trail->skb = skb;
	trail->owner = owner;
	if (original) {
		raw_spin_lock(&original->lock);
		trail->history = original->history;
		wirenic_sight_copy(&trail->sight, &original->sight);
		memcpy(trail->edits, original->edits,
		       trail->history.edit_count * sizeof(trail->edits[0]));
		raw_spin_unlock(&original->lock);
	} else {
		memset(&trail->history, 0, sizeof(trail->history));
		wirenic_look(&trail->sight, skb);
	}

	raw_spin_lock(&bucket->lock);
	hlist_add_head(&trail->node, &bucket->trails);
	raw_spin_unlock(&bucket->lock);
	return trail;
}

int wirenic_trails_init(void)
{
	int i;

	buckets = kvcalloc(BIT(BUCKET_BITS), sizeof(*buckets), GFP_KERNEL);
	pool.all = kvcalloc(WIRENIC_CHECK_SKBS, sizeof(*pool.all), GFP_KERNEL);
	pool.cache = KMEM_CACHE(wirenic_trail, 0);
	if (!buckets || !pool.all || !pool.cache) {
		wirenic_trails_exit();
		return -ENOMEM;
	}
	for (i = 0; i < BIT(BUCKET_BITS); i++)
		raw_spin_lock_init(&buckets[i].lock);
	return 0;
}

void wirenic_trails_exit(void)
{
	while (pool.count)
		kmem_cache_free(pool.cache, pool.all[--pool.count]);
	INIT_HLIST_HEAD(&pool.unused);
	kmem_cache_destroy(pool.cache);
	kvfree(pool.all);
	kvfree(buckets);
}
