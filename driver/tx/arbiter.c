// SPDX-License-Identifier: GPL-2.0
/*
 * The arbiter is the only code that chooses which ring sends next, and that moves a
 * descriptor from its ring to a lane's inbox.
 *
 * The wire has no speed limit. So a descriptor is normally passed on as soon as it is
 * posted, and there is no choice to make. Descriptors wait only during a pause or a
 * change of the receiver's queues, after which the rings are served round-robin.
 */
#include "core/pause.h"
#include "core/sender_poll.h"
#include "tx/arbiter.h"

/*
 * Returns the receiver's inboxes, or NULL if nothing may be sent now. The caller holds
 * a ring's lock, and may use the result until it releases that.
 */
static const struct wirenic_inboxes *wirenic_arbiter_inboxes(const struct wirenic_arbiter *arbiter)
{
	/* Pairs with wirenic_arbiter_release(), so that changes to the inboxes are visible. */
	if (unlikely(smp_load_acquire(&arbiter->held) || READ_ONCE(arbiter->paused)))
		return NULL;
	return wirenic_dereference(arbiter->inboxes);
}

static struct wirenic_inbox *wirenic_arbiter_pick_inbox(const struct wirenic_inboxes *inboxes,
							const struct wirenic_descriptor *descriptor)
{
	unsigned int index = descriptor->summary.queue;

	if (likely(descriptor->summary.use_rss))
		index += wirenic_rss_queue(&inboxes->receiver->steering.main, descriptor->hash);
	/* The queue may have been removed while the packet waited. */
	return inboxes->inbox[likely(index < inboxes->count) ? index : index % inboxes->count];
}

/*
 * Moves the oldest waiting descriptor of @ring to its inbox.
 *
 * If a poll was already due, the lane may be falling behind. An skb without a qdisc to
 * hold its sender back then schedules a sender poll: see lane/sender_poll.c. XDP and a
 * lower device send in bursts, so they do that only when the ring is over half full.
 */
static __always_inline void wirenic_arbiter_send_one(struct wirenic_ring *ring,
						     const struct wirenic_inboxes *inboxes)
{
	struct wirenic_descriptor *descriptor = wirenic_ring_pop(ring);
	struct wirenic_inbox *inbox = wirenic_arbiter_pick_inbox(inboxes, descriptor);
	enum wirenic_descriptor_type type = descriptor->type;

	if (ring->noqueue)
		wirenic_inbox_share(inbox);
	if (!wirenic_inbox_post(inbox, descriptor))
		return;
	if (type == WIRENIC_TYPE_SKB && ring->txq) {
		if (!ring->noqueue)
			return;
		if (wirenic_poll_is_due_elsewhere(inbox))
			wirenic_sender_poll_schedule(inbox, NULL);
		hurry_softirqs();
	} else if (type != WIRENIC_TYPE_XSK && wirenic_ring_over_half(ring) &&
		   wirenic_poll_is_due_in_softirq(inbox)) {
		wirenic_sender_poll_schedule(inbox, ring);
	}
}

/* Tells the arbiter that descriptors have been appended to @ring. */
void wirenic_doorbell(struct wirenic_ring *ring)
{
	const struct wirenic_inboxes *inboxes = wirenic_arbiter_inboxes(ring->arbiter);

	while (inboxes && ring->waiting)
		wirenic_arbiter_send_one(ring, inboxes);
}

/*
 * Called when a packet without a qdisc has found @ring full and has joined its backlog.
 * @descriptor says where the packet will go. The next step would be packet loss, so the
 * lane is polled now, even if the receiver has asked for a deferred or threaded poll.
 */
void wirenic_doorbell_for_backlog(struct wirenic_ring *ring,
				  const struct wirenic_descriptor *descriptor)
{
	const struct wirenic_inboxes *inboxes = wirenic_arbiter_inboxes(ring->arbiter);
	struct wirenic_inbox *inbox;
	unsigned int i;

	if (!inboxes)
		return;
	inbox = wirenic_arbiter_pick_inbox(inboxes, descriptor);
	wirenic_sender_poll_schedule(inbox, ring);
	napi_schedule(inbox->napi);
	hurry_softirqs();

	/* Other lanes may hold the ring's descriptors, so occasionally schedule them all. */
	if (skb_queue_len(&ring->backlog) % NAPI_POLL_WEIGHT == 1)
		for (i = 0; i < inboxes->count; i++)
			napi_schedule(inboxes->inbox[i]->napi);
}

/*
 * Sends one descriptor from each ring in turn, until none waits or sending is stopped
 * again. BH must be disabled.
 */
static void wirenic_arbiter_round_robin(struct wirenic_arbiter *arbiter)
{
	unsigned int i;
	bool more;

	do {
		more = false;
		for (i = 0; i < arbiter->ring_count; i++) {
			struct wirenic_ring *ring = &arbiter->rings[i];
			const struct wirenic_inboxes *inboxes;

			spin_lock(&ring->lock);
			inboxes = wirenic_arbiter_inboxes(arbiter);
			if (inboxes && ring->waiting) {
				wirenic_arbiter_send_one(ring, inboxes);
				more |= !!ring->waiting;
			}
			spin_unlock(&ring->lock);
		}
	} while (more);
}

static enum hrtimer_restart wirenic_arbiter_pause_timer(struct hrtimer *timer)
{
	struct wirenic_arbiter *arbiter = container_of(timer, struct wirenic_arbiter, pause_timer);

	wirenic_pause_expire(arbiter);
	wirenic_arbiter_round_robin(arbiter);
	return HRTIMER_NORESTART;
}

void wirenic_arbiter_init(struct wirenic_arbiter *arbiter, struct wirenic *owner)
{
	arbiter->owner = owner;
	spin_lock_init(&arbiter->pause_lock);
	hrtimer_setup(&arbiter->pause_timer, wirenic_arbiter_pause_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_SOFT);
}

/*
 * Stops descriptors from leaving the rings. Senders can still post. Taking each lock in
 * turn waits for any sender that is still using an inbox.
 */
void wirenic_arbiter_hold(struct wirenic_arbiter *arbiter)
{
	unsigned int i;

	WRITE_ONCE(arbiter->held, true);
	for (i = 0; i < arbiter->ring_count; i++) {
		spin_lock_bh(&arbiter->rings[i].lock);
		spin_unlock_bh(&arbiter->rings[i].lock);
	}
}

void wirenic_arbiter_release(struct wirenic_arbiter *arbiter)
{
	/* Pairs with wirenic_arbiter_inboxes(). */
	smp_store_release(&arbiter->held, false);
	local_bh_disable();
	wirenic_arbiter_round_robin(arbiter);
	local_bh_enable();
}

/* Puts each descriptor of a list, which has the newest first, back at the head of its ring. */
static void wirenic_arbiter_requeue(struct wirenic_arbiter *arbiter, struct llist_node *newest)
{
	struct wirenic_descriptor *descriptor, *older;

	llist_for_each_entry_safe(descriptor, older, newest, node) {
		struct wirenic_ring *ring = &arbiter->rings[descriptor->ring];

		spin_lock(&ring->lock);
		wirenic_ring_unpop(ring, descriptor);
		spin_unlock(&ring->lock);
	}
}

/*
 * Moves the descriptors in @inbox back to their rings, keeping their order. The caller
 * holds the lane's lock, and has called wirenic_arbiter_hold().
 */
void wirenic_arbiter_recall(struct wirenic_arbiter *arbiter, struct wirenic_inbox *inbox)
{
	wirenic_arbiter_requeue(arbiter, llist_del_all(&inbox->posted));
	wirenic_arbiter_requeue(arbiter, llist_reverse_order(inbox->taken));
	inbox->taken = NULL;
	atomic_set(&inbox->pending_frames, 0);
}
