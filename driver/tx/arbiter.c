// SPDX-License-Identifier: GPL-2.0
/*
 * The one place that chooses which ring sends next, and that moves a descriptor
 * from its ring to a lane's inbox.
 *
 * The wire takes no time. So while it is open nothing is left waiting, and the
 * ring whose doorbell rings is the only one to choose from. When it opens after
 * a pause or a change of the receiver's queues, the rings take turns.
 */
#include "core/pause.h"
#include "core/sender_poll.h"
#include "tx/arbiter.h"

/* NULL if nothing may be sent now. The answer holds for as long as a ring's lock does. */
static const struct wirenic_inboxes *open_wire(const struct wirenic_arbiter *arbiter)
{
	/* Pairs with wirenic_arbiter_release(), which follows changes to the inboxes. */
	if (unlikely(smp_load_acquire(&arbiter->held) || READ_ONCE(arbiter->paused)))
		return NULL;
	return wirenic_dereference(arbiter->inboxes);
}

static struct wirenic_inbox *inbox_for(const struct wirenic_inboxes *inboxes,
				       const struct wirenic_descriptor *descriptor)
{
	unsigned int index = descriptor->summary.queue;

	if (likely(descriptor->summary.use_rss))
		index += wirenic_rss_queue(&inboxes->receiver->steering.main, descriptor->hash);
	/* The queue may have gone while the packet waited. */
	return inboxes->inbox[likely(index < inboxes->count) ? index : index % inboxes->count];
}

/*
 * With no qdisc to hold a sender back, it pays for its packet: see lane/sender_poll.c.
 * XDP and a lower device come in bursts, and pay only when the ring is crowded.
 */
static __always_inline void send_oldest(struct wirenic_ring *ring,
					const struct wirenic_inboxes *inboxes)
{
	struct wirenic_descriptor *descriptor = wirenic_ring_pop(ring);
	struct wirenic_inbox *inbox = inbox_for(inboxes, descriptor);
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

/* After descriptors have been appended to @ring */
void wirenic_doorbell(struct wirenic_ring *ring)
{
	const struct wirenic_inboxes *inboxes = open_wire(ring->arbiter);

	while (inboxes && ring->waiting)
		send_oldest(ring, inboxes);
}

/*
 * After a packet with no qdisc has found @ring full. @descriptor is what it is
 * going to have. A loss would be next, so now the receiver is not left in peace,
 * whatever it has asked for.
 */
void wirenic_doorbell_for_backlog(struct wirenic_ring *ring,
				  const struct wirenic_descriptor *descriptor)
{
	const struct wirenic_inboxes *inboxes = open_wire(ring->arbiter);
	struct wirenic_inbox *inbox;
	unsigned int i;

	if (!inboxes)
		return;
	inbox = inbox_for(inboxes, descriptor);
	wirenic_sender_poll_schedule(inbox, ring);
	napi_schedule(inbox->napi);
	hurry_softirqs();

	/* The descriptors may be with other lanes. Asking those now and then is enough. */
	if (skb_queue_len(&ring->backlog) % NAPI_POLL_WEIGHT == 1)
		for (i = 0; i < inboxes->count; i++)
			napi_schedule(inboxes->inbox[i]->napi);
}

/* One descriptor from each ring in turn, until none is left or the wire closes. With BH off. */
static void take_turns(struct wirenic_arbiter *arbiter)
{
	unsigned int i;
	bool more;

	do {
		more = false;
		for (i = 0; i < arbiter->ring_count; i++) {
			struct wirenic_ring *ring = &arbiter->rings[i];
			const struct wirenic_inboxes *inboxes;

			spin_lock(&ring->lock);
			inboxes = open_wire(arbiter);
			if (inboxes && ring->waiting) {
				send_oldest(ring, inboxes);
				more |= !!ring->waiting;
			}
			spin_unlock(&ring->lock);
		}
	} while (more);
}

static enum hrtimer_restart pause_is_over(struct hrtimer *timer)
{
	struct wirenic_arbiter *arbiter = container_of(timer, struct wirenic_arbiter, pause_timer);

	wirenic_pause_expire(arbiter);
	take_turns(arbiter);
	return HRTIMER_NORESTART;
}

void wirenic_arbiter_init(struct wirenic_arbiter *arbiter, struct wirenic *owner)
{
	arbiter->owner = owner;
	spin_lock_init(&arbiter->pause_lock);
	hrtimer_setup(&arbiter->pause_timer, pause_is_over, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
}

/* When this returns, no sender touches an inbox. They go on posting to the rings. */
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
	/* Pairs with open_wire(). */
	smp_store_release(&arbiter->held, false);
	local_bh_disable();
	take_turns(arbiter);
	local_bh_enable();
}

static void return_to_rings(struct wirenic_arbiter *arbiter, struct llist_node *newest)
{
	struct wirenic_descriptor *descriptor, *older;

	llist_for_each_entry_safe(descriptor, older, newest, node) {
		struct wirenic_ring *ring = &arbiter->rings[descriptor->ring];

		spin_lock(&ring->lock);
		wirenic_ring_unpop(ring, descriptor);
		spin_unlock(&ring->lock);
	}
}

/* Puts what a lane has not begun back in the rings, in order. With it locked and @arbiter held. */
void wirenic_arbiter_recall(struct wirenic_arbiter *arbiter, struct wirenic_inbox *inbox)
{
	return_to_rings(arbiter, llist_del_all(&inbox->posted));
	return_to_rings(arbiter, llist_reverse_order(inbox->taken));
	inbox->taken = NULL;
	atomic_set(&inbox->pending_frames, 0);
}
