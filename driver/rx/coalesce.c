// SPDX-License-Identifier: GPL-2.0
/*
 * LRO and rx-gro-hw: which aggregates a lane has open, and for how long. A flow
 * has at most one, and a frame of the flow that does not join it sends it on
 * first. So flows can overtake each other, but none is reordered.
 */
#include <linux/hash.h>

#include "rx/coalesce.h"
#include "rx/finish.h"

/* What the running kernel's GRO would merge */
#define CWR_RULE	(__is_defined(HAVE_GRO_CWR_RUNS) ? GSO_RULE_CWR_RUNS : \
			 __is_defined(HAVE_GSO_ACCECN) ? GSO_RULE_CWR_ALONE : 0)
#define ID_RULES	(__is_defined(HAVE_FIXEDID_INNER) ? \
			 GSO_RULE_FIXED_ID_WITHOUT_DF | GSO_RULE_FIXED_OUTER_ID : 0)

/* The kernel's NIC tests interleave 512 flows. No user is charged for the memory. */
#define MAX_AGGREGATES			512
#define MAX_UNPRIVILEGED_AGGREGATES	64
/* For a lane that never runs dry */
#define MAX_POLLS_OPEN			64

/* The step of a key that has the outermost addresses and ports. A fragment lacks it. */
#define OUTER_FLOW	1

static enum hrtimer_restart time_is_up(struct hrtimer *timer)
{
	napi_schedule(container_of(timer, struct wirenic_coalescer, timer)->napi);
	return HRTIMER_NORESTART;
}

void wirenic_coalescer_init(struct wirenic_coalescer *coalescer, struct napi_struct *napi)
{
	INIT_LIST_HEAD(&coalescer->open);
	coalescer->napi = napi;
	hrtimer_setup(&coalescer->timer, time_is_up, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

static struct wirenic_aggregate *oldest(const struct wirenic_coalescer *coalescer)
{
	return list_first_entry(&coalescer->open, struct wirenic_aggregate, list);
}

static struct hlist_head *bucket(struct wirenic_coalescer *coalescer,
				 const struct gso_merge_key *key)
{
	u32 index = hash_32(key->steps[OUTER_FLOW], ilog2(WIRENIC_COALESCE_BUCKETS));

	return &coalescer->buckets[index];
}

static void forget(struct wirenic_coalescer *coalescer, struct wirenic_aggregate *held)
{
	list_del(&held->list);
	hlist_del(&held->in_bucket);
	coalescer->count--;
	if (coalescer->latest == held)
		coalescer->latest = NULL;
	kfree(held);
}

static int send_on(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
		   struct wirenic_aggregate *held)
{
	int err = wirenic_aggregate_finish(queue, held);

	if (!err)
		forget(coalescer, held);
	return err;
}

int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer)
{
	int err = 0;

	while (coalescer->count && !err)
		err = send_on(queue, coalescer, oldest(coalescer));
	return err;
}

/* The oldest aggregate */
void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			   enum wirenic_event why)
{
	wirenic_aggregate_drop(queue, oldest(coalescer), why);
	forget(coalescer, oldest(coalescer));
}

/* Sends on those that have waited long enough. @dry says that the lane has no more frames. */
int wirenic_coalesce_expire(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			    bool dry)
{
	unsigned int usecs = queue->settings->rx_gro_usecs;

	while (coalescer->count) {
		struct wirenic_aggregate *held = oldest(coalescer);
		ktime_t due = ktime_add_us(held->opening_time, usecs);

		if (!usecs && !dry && coalescer->polls - held->opening_poll < MAX_POLLS_OPEN)
			break;
		if (usecs && ktime_before(ktime_get(), due)) {
			if (dry)
				hrtimer_start(&coalescer->timer, due, HRTIMER_MODE_ABS);
			break;
		}
		if (send_on(queue, coalescer, held))
			return -ENOMEM;
	}
	return 0;
}

static int join(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
		struct wirenic_aggregate *held, struct wirenic_frame *frame, unsigned int payload)
{
	if (wirenic_aggregate_append(queue, held, frame, payload))
		return -ENOMEM;

	coalescer->latest = held;
	if (!held->merge.closed)
		return WIRENIC_HELD;
	/* The frame has been taken either way. Without memory, the aggregate goes later. */
	send_on(queue, coalescer, held);
	return 0;
}

static struct wirenic_aggregate *new_aggregate(struct wirenic_queue *queue)
{
	struct wirenic_aggregate *held = NULL;

	if (wirenic_may_alloc(queue, queue->settings))
		held = kmalloc(sizeof(*held), GFP_ATOMIC | __GFP_NOWARN);
	if (!held)
		wirenic_alloc_failed(queue);
	return held;
}

static bool begin_merge(const struct wirenic_queue *queue, struct gso_merge *merge,
			const struct wirenic_frame *frame)
{
	enum gso_merge_mode mode = queue->features & NETIF_F_LRO ? GSO_MERGE_LRO : GSO_MERGE_EXACT;

	return queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO) &&
	       frame->buffer.kind == WIRENIC_BUFFER_PAGE && !frame->meta_len &&
	       gso_merge_open(merge, mode, CWR_RULE | ID_RULES | GSO_RULE_STRICT_LRO,
			      &queue->owner->ports, frame->data, frame->len, frame->sum);
}

/* For a frame whose flow has no aggregate. */
static int open_or_pass(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	unsigned int most = queue->pool->unprivileged ? MAX_UNPRIVILEGED_AGGREGATES :
							MAX_AGGREGATES;
	struct wirenic_aggregate *held;
	struct gso_merge merge;

	if (!begin_merge(queue, &merge, frame))
		return wirenic_finish_frame(queue, frame, flow);
	if (coalescer->count >= most && send_on(queue, coalescer, oldest(coalescer)))
		return -ENOMEM;
	held = new_aggregate(queue);
	if (!held)
		return wirenic_finish_frame(queue, frame, flow);

	wirenic_aggregate_begin(held, &merge, frame, flow);
	gso_merge_key_of(&held->key, frame->data, frame->len, &queue->owner->ports);
	held->opening_poll = coalescer->polls;
	held->opening_time = queue->settings->rx_gro_usecs ? ktime_get() : 0;
	list_add_tail(&held->list, &coalescer->open);
	hlist_add_head(&held->in_bucket, bucket(coalescer, &held->key));
	coalescer->count++;
	coalescer->latest = held;
	return WIRENIC_HELD;
}

/* For a fragment, which may be of any flow between its hosts. */
static int send_on_covered(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
			   const struct gso_merge_key *key)
{
	struct wirenic_aggregate *held, *next;

	list_for_each_entry_safe(held, next, &coalescer->open, list)
		if (gso_merge_key_covers(key, &held->key) && send_on(queue, coalescer, held))
			return -ENOMEM;
	return 0;
}

/* Consumes the frame, unless there is no memory. */
int wirenic_coalesce(struct wirenic_queue *queue, struct wirenic_coalescer *coalescer,
		     struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	struct wirenic_aggregate *held = coalescer->latest;
	unsigned int payload = held ? wirenic_aggregate_match(held, frame) : 0;
	struct gso_merge_key key;
	struct hlist_node *next;

	if (payload)
		return join(queue, coalescer, held, frame, payload);
	if (!coalescer->count)
		return open_or_pass(queue, coalescer, frame, flow);

	gso_merge_key_of(&key, frame->data, frame->len, &queue->owner->ports);
	if (key.count <= OUTER_FLOW)
		return (key.count ? send_on_covered(queue, coalescer, &key) : 0) ?:
		       wirenic_finish_frame(queue, frame, flow);

	hlist_for_each_entry_safe(held, next, bucket(coalescer, &key), in_bucket) {
		if (!gso_merge_key_covers(&key, &held->key))
			continue;
		payload = held == coalescer->latest ? 0 : wirenic_aggregate_match(held, frame);
		if (payload)
			return join(queue, coalescer, held, frame, payload);
		if (send_on(queue, coalescer, held))
			return -ENOMEM;
	}
	return open_or_pass(queue, coalescer, frame, flow);
}
