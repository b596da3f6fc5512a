// SPDX-License-Identifier: GPL-2.0
/*
 * LRO and rx-gro-hw: choosing the aggregate that a frame joins, and when to deliver
 * each aggregate.
 *
 * A flow has at most one open aggregate. If a frame of the flow cannot join it, the
 * aggregate is delivered before the frame. So one flow can overtake another, but no
 * flow is reordered.
 */
#include <linux/hash.h>

#include "rx/coalesce.h"
#include "rx/finish.h"

/* Merge by the same rules as this kernel's GRO. */
#define CWR_RULE	(__is_defined(HAVE_GRO_CWR_RUNS) ? GSO_RULE_CWR_RUNS : \
			 __is_defined(HAVE_GSO_ACCECN) ? GSO_RULE_CWR_ALONE : 0)
#define ID_RULES	(__is_defined(HAVE_FIXEDID_INNER) ? \
			 GSO_RULE_FIXED_ID_WITHOUT_DF | GSO_RULE_FIXED_OUTER_ID : 0)

/*
 * The kernel's NIC selftests interleave 512 flows. Aggregates are not charged to a
 * cgroup, so ends in user namespaces get fewer.
 */
#define MAX_AGGREGATES			512
#define MAX_UNPRIVILEGED_AGGREGATES	64
/* Without rx-gro-usecs, a lane that is never idle delivers an aggregate after this many polls. */
#define MAX_POLLS_OPEN			64

/*
 * The step of a gso_merge_key that covers the outermost addresses and ports. A fragment
 * has none.
 */
#define OUTER_FLOW	1

static enum hrtimer_restart wirenic_coalesce_timer(struct hrtimer *timer)
{
	napi_schedule(container_of(timer, struct wirenic_coalescer, timer)->napi);
	return HRTIMER_NORESTART;
}

void wirenic_coalescer_init(struct wirenic_coalescer *coalescer, struct napi_struct *napi)
{
	INIT_LIST_HEAD(&coalescer->open);
	coalescer->napi = napi;
	hrtimer_setup(&coalescer->timer, wirenic_coalesce_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

static struct wirenic_aggregate *wirenic_coalesce_oldest(const struct wirenic_coalescer *coalescer)
{
	return list_first_entry(&coalescer->open, struct wirenic_aggregate, list);
}

static struct hlist_head *wirenic_coalesce_bucket(struct wirenic_coalescer *coalescer,
						  const struct gso_merge_key *key)
{
	u32 index = hash_32(key->steps[OUTER_FLOW], ilog2(WIRENIC_COALESCE_BUCKETS));

	return &coalescer->buckets[index];
}

static void wirenic_coalesce_remove(struct wirenic_coalescer *coalescer,
				    struct wirenic_aggregate *agg)
{
	list_del(&agg->list);
	hlist_del(&agg->in_bucket);
	coalescer->count--;
	if (coalescer->latest == agg)
		coalescer->latest = NULL;
	kfree(agg);
}

/* Queues @agg's skb for the stack and frees @agg. After -ENOMEM, the aggregate stays open. */
static int wirenic_coalesce_close(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
				  struct wirenic_aggregate *agg)
{
	int err = wirenic_aggregate_finish(queue, agg);

	if (!err)
		wirenic_coalesce_remove(coalescer, agg);
	return err;
}

int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer)
{
	int err = 0;

	while (coalescer->count && !err)
		err = wirenic_coalesce_close(queue, coalescer, wirenic_coalesce_oldest(coalescer));
	return err;
}

/* Drops the oldest aggregate. The caller has checked that there is one. */
void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			   enum wirenic_event why)
{
	wirenic_aggregate_drop(queue, wirenic_coalesce_oldest(coalescer), why);
	wirenic_coalesce_remove(coalescer, wirenic_coalesce_oldest(coalescer));
}

/*
 * Closes the aggregates that have waited long enough. @idle says that the lane has no
 * more frames, so a timer is needed for any that stay open.
 */
int wirenic_coalesce_expire(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			    bool idle)
{
	unsigned int usecs = queue->settings->rx_gro_usecs;

	while (coalescer->count) {
		struct wirenic_aggregate *agg = wirenic_coalesce_oldest(coalescer);
		ktime_t due = ktime_add_us(agg->opening_time, usecs);

		if (!usecs && !idle && coalescer->polls - agg->opening_poll < MAX_POLLS_OPEN)
			break;
		if (usecs && ktime_before(ktime_get(), due)) {
			if (idle)
				hrtimer_start(&coalescer->timer, due, HRTIMER_MODE_ABS);
			break;
		}
		if (wirenic_coalesce_close(queue, coalescer, agg))
			return -ENOMEM;
	}
	return 0;
}

static enum wirenic_rx_result wirenic_coalesce_join(struct wirenic_queue *queue,
						    struct wirenic_coalescer *coalescer,
						    struct wirenic_aggregate *agg,
						    struct wirenic_frame *frame,
						    unsigned int payload)
{
	if (wirenic_aggregate_append(queue, agg, frame, payload))
		return WIRENIC_FRAME_NO_MEMORY;

	coalescer->latest = agg;
	if (!agg->merge.closed)
		return WIRENIC_FRAME_HELD;
	/* The frame is consumed even if this fails. The aggregate is then closed later. */
	wirenic_coalesce_close(queue, coalescer, agg);
	return WIRENIC_FRAME_CONSUMED;
}

static struct wirenic_aggregate *wirenic_aggregate_alloc(struct wirenic_queue *queue)
{
	struct wirenic_aggregate *agg = NULL;

	if (wirenic_may_alloc(queue, queue->settings))
		agg = kmalloc(sizeof(*agg), GFP_ATOMIC | __GFP_NOWARN);
	if (!agg)
		wirenic_alloc_failed(queue);
	return agg;
}

/* Returns true, with @merge initialized, if later frames could be merged with @frame. */
static bool wirenic_coalesce_begin_merge(const struct wirenic_queue *queue, struct gso_merge *merge,
					 const struct wirenic_frame *frame)
{
	enum gso_merge_mode mode = queue->features & NETIF_F_LRO ? GSO_MERGE_LRO : GSO_MERGE_EXACT;

	return queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) &&
	       frame->buffer.kind == WIRENIC_BUFFER_PAGE && !frame->meta_len &&
	       gso_merge_open(merge, mode, CWR_RULE | ID_RULES | GSO_RULE_STRICT_LRO,
			      &queue->owner->ports, frame->data, frame->len, frame->sum);
}

/* Opens an aggregate for a frame whose flow has none, or else passes the frame on by itself. */
static enum wirenic_rx_result wirenic_coalesce_open(struct wirenic_queue *queue,
						    struct wirenic_coalescer *coalescer,
						    struct wirenic_frame *frame,
						    const struct wirenic_flow *flow)
{
	unsigned int limit = queue->pool->unprivileged ? MAX_UNPRIVILEGED_AGGREGATES :
							 MAX_AGGREGATES;
	struct wirenic_aggregate *agg;
	struct gso_merge merge;

	if (!wirenic_coalesce_begin_merge(queue, &merge, frame))
		return wirenic_finish_frame(queue, frame, flow);
	if (coalescer->count >= limit &&
	    wirenic_coalesce_close(queue, coalescer, wirenic_coalesce_oldest(coalescer)))
		return WIRENIC_FRAME_NO_MEMORY;
	agg = wirenic_aggregate_alloc(queue);
	if (!agg)
		return wirenic_finish_frame(queue, frame, flow);

	wirenic_aggregate_begin(agg, &merge, frame, flow);
	gso_merge_key_of(&agg->key, frame->data, frame->len, &queue->owner->ports);
	agg->opening_poll = coalescer->polls;
	agg->opening_time = queue->settings->rx_gro_usecs ? ktime_get() : 0;
	list_add_tail(&agg->list, &coalescer->open);
	hlist_add_head(&agg->in_bucket, wirenic_coalesce_bucket(coalescer, &agg->key));
	coalescer->count++;
	coalescer->latest = agg;
	return WIRENIC_FRAME_HELD;
}

/* A fragment may belong to any flow between its two hosts, so all of those are closed before it. */
static int wirenic_coalesce_close_hosts(struct wirenic_queue *queue,
					struct wirenic_coalescer *coalescer,
					const struct gso_merge_key *key)
{
	struct wirenic_aggregate *agg, *next;

	list_for_each_entry_safe(agg, next, &coalescer->open, list)
		if (gso_merge_key_covers(key, &agg->key) &&
		    wirenic_coalesce_close(queue, coalescer, agg))
			return -ENOMEM;
	return 0;
}

/* Merges @frame into an aggregate, or passes it on after any aggregate of its flow. */
enum wirenic_rx_result wirenic_coalesce(struct wirenic_queue *queue,
					struct wirenic_coalescer *coalescer,
					struct wirenic_frame *frame,
					const struct wirenic_flow *flow)
{
	struct wirenic_aggregate *agg = coalescer->latest;
	unsigned int payload = agg ? wirenic_aggregate_match(agg, frame) : 0;
	struct gso_merge_key key;
	struct hlist_node *next;

	if (payload)
		return wirenic_coalesce_join(queue, coalescer, agg, frame, payload);
	if (!coalescer->count)
		return wirenic_coalesce_open(queue, coalescer, frame, flow);

	gso_merge_key_of(&key, frame->data, frame->len, &queue->owner->ports);
	if (key.count <= OUTER_FLOW)
		return (key.count ? wirenic_coalesce_close_hosts(queue, coalescer, &key) : 0) ?:
		       wirenic_finish_frame(queue, frame, flow);

	hlist_for_each_entry_safe(agg, next, wirenic_coalesce_bucket(coalescer, &key), in_bucket) {
		if (!gso_merge_key_covers(&key, &agg->key))
			continue;
		payload = agg == coalescer->latest ? 0 : wirenic_aggregate_match(agg, frame);
		if (payload)
			return wirenic_coalesce_join(queue, coalescer, agg, frame, payload);
		if (wirenic_coalesce_close(queue, coalescer, agg))
			return WIRENIC_FRAME_NO_MEMORY;
	}
	return wirenic_coalesce_open(queue, coalescer, frame, flow);
}
