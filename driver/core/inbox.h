/* SPDX-License-Identifier: GPL-2.0 */
/* Where the arbiter leaves descriptors for a lane, and the interrupt that tells the lane so. */
#ifndef WIRENIC_INBOX_H
#define WIRENIC_INBOX_H

#include "core/end.h"

struct wirenic_inbox {
	struct llist_head posted;
	bool masked; /* the interrupt: from when it fires until napi_complete_done() says so */
	bool deferred; /* it stays masked after a poll, and a timer starts the next */
	bool shared; /* senders work on this lane too; see lane/sender_poll.c */
	int cpu; /* where the poll is due, if it is */
	int xsk_completed; /* the interrupt's other cause: a socket's packet has been sent */
	atomic_t pending_frames; /* frames that wait for rx-usecs or rx-frames */
	const struct wirenic *receiver; /* NULL on the way to a lower device */
	struct napi_struct *napi;
	struct wirenic_sender_poll __percpu *sender_polls;
	struct hrtimer timer; /* schedules the NAPI */

	/* The lane's own: what it has taken from the list, oldest first */
	struct llist_node *taken ____cacheline_aligned_in_smp;
};

/* The far end of a wire. There is an inbox for each queue. */
struct wirenic_inboxes {
	struct wirenic_arbiter *arbiter; /* at the near end */
	const struct wirenic *receiver; /* NULL on the way to a lower device */
	unsigned int count; /* changes only while the arbiter is held */
	struct wirenic_inbox *inbox[];
};

/* A full barrier has to follow the cause. It pairs with that in wirenic_inbox_unmask(). */
static inline void wirenic_inbox_interrupt(struct wirenic_inbox *inbox)
{
	if (READ_ONCE(inbox->masked))
		return;
	WRITE_ONCE(inbox->cpu, smp_processor_id());
	WRITE_ONCE(inbox->masked, true);
	napi_schedule(inbox->napi);
}

/* Interrupts for @frames more frames, now or when the receiver's coalescing parameters say. */
static inline void wirenic_inbox_notify(struct wirenic_inbox *inbox, unsigned int frames)
{
	unsigned int usecs = inbox->receiver ? READ_ONCE(inbox->receiver->rx_usecs) : 0;
	unsigned int enough;

	if (likely(!usecs)) {
		wirenic_inbox_interrupt(inbox);
		return;
	}

	enough = READ_ONCE(inbox->receiver->rx_frames) ?: UINT_MAX;
	if (atomic_add_return(frames, &inbox->pending_frames) >= enough)
		wirenic_inbox_interrupt(inbox);
	else if (!READ_ONCE(inbox->masked) && !hrtimer_is_queued(&inbox->timer))
		hrtimer_start(&inbox->timer, usecs * NSEC_PER_USEC, HRTIMER_MODE_REL);
}

/* Returns true if the interrupt was masked, so that the packet waits for someone else's poll. */
static inline bool wirenic_inbox_post(struct wirenic_inbox *inbox,
				      struct wirenic_descriptor *descriptor)
{
	unsigned int frames = descriptor->frames;
	bool masked;

	/* This is a full barrier, and from here on the descriptor is the lane's. */
	llist_add(&descriptor->node, &inbox->posted);
	masked = READ_ONCE(inbox->masked);
	wirenic_inbox_notify(inbox, frames);
	return masked;
}

static inline void wirenic_inbox_share(struct wirenic_inbox *inbox)
{
	if (!READ_ONCE(inbox->shared))
		WRITE_ONCE(inbox->shared, true);
}

/* A poll can also start without an interrupt: by a timer, or because a socket polls. */
static inline void wirenic_inbox_mask(struct wirenic_inbox *inbox)
{
	WRITE_ONCE(inbox->masked, true);
	WRITE_ONCE(inbox->cpu, smp_processor_id());
	WRITE_ONCE(inbox->deferred, false);
	WRITE_ONCE(inbox->xsk_completed, 0);
	if (unlikely(hrtimer_is_queued(&inbox->timer)))
		hrtimer_try_to_cancel(&inbox->timer);
}

/* Either a sender sees that the interrupt is unmasked, or this sees what the sender has left. */
static inline void wirenic_inbox_unmask(struct wirenic_inbox *inbox)
{
	/* Pairs with the barrier before wirenic_inbox_interrupt(). */
	smp_store_mb(inbox->masked, false);
	if (unlikely(READ_ONCE(inbox->xsk_completed)))
		wirenic_inbox_interrupt(inbox);
	else if (unlikely(inbox->taken || !llist_empty(&inbox->posted)))
		wirenic_inbox_notify(inbox, 0);
}

/* The oldest descriptor, or NULL. */
static inline struct wirenic_descriptor *wirenic_inbox_peek(struct wirenic_inbox *inbox)
{
	struct llist_node *newest;

	if (!inbox->taken) {
		if (llist_empty(&inbox->posted))
			return NULL;
		atomic_set(&inbox->pending_frames, 0);
		newest = llist_del_all(&inbox->posted);
		inbox->taken = newest->next ? llist_reverse_order(newest) : newest;
	}
	return wirenic_descriptor_of(inbox->taken);
}

/* Makes @descriptor the oldest again. */
static inline void wirenic_inbox_put_back(struct wirenic_inbox *inbox,
					  struct wirenic_descriptor *descriptor)
{
	descriptor->node.next = inbox->taken;
	inbox->taken = &descriptor->node;
}

/* Removes the one that wirenic_inbox_peek() found, and any that follow it up to @last. */
static inline void wirenic_inbox_advance(struct wirenic_inbox *inbox,
					 const struct wirenic_descriptor *last)
{
	inbox->taken = last->node.next;
}

#endif /* WIRENIC_INBOX_H */
