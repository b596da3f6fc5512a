/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An inbox holds the descriptors that have left the sender's rings and wait for one
 * lane. It also models the lane's interrupt, which schedules the NAPI unless it is
 * masked.
 */
#ifndef WIRENIC_INBOX_H
#define WIRENIC_INBOX_H

#include "core/end.h"

/* Senders on any CPU use all fields but the last without a lock. */
struct wirenic_inbox {
	struct llist_head posted; /* descriptors from the arbiter, newest first */
	bool masked; /* from when the interrupt fires until napi_complete_done() returns true */
	bool deferred; /* the last poll ended but left the interrupt masked */
	bool shared; /* sender polls may run on this lane; see lane/sender_poll.c */
	int cpu; /* the CPU that last scheduled or ran the poll */
	int xsk_completed; /* a zero-copy socket has a completion for the poll to report */
	atomic_t pending_frames; /* frames that count towards rx-frames */
	const struct wirenic *receiver; /* NULL if the lane leads to a lower device */
	struct napi_struct *napi;
	struct wirenic_sender_poll __percpu *sender_polls; /* see core/sender_poll.h */
	struct hrtimer timer; /* schedules the NAPI after rx-usecs, or to retry an allocation */

	/* Descriptors moved here from posted, oldest first. The lane's lock protects them. */
	struct llist_node *taken ____cacheline_aligned_in_smp;
};

/* The receiving side of one direction of a link, with an inbox for each queue */
struct wirenic_inboxes {
	struct wirenic_arbiter *arbiter; /* the sending side */
	const struct wirenic *receiver; /* NULL if the lanes lead to a lower device */
	unsigned int count; /* changes only while the arbiter is held */
	struct wirenic_inbox *inbox[];
};

/*
 * Schedules the NAPI unless the interrupt is masked, in which case a poll is already
 * due. The caller needs a full barrier between publishing the work and this call. It
 * pairs with the barrier in wirenic_inbox_unmask().
 */
static inline void wirenic_inbox_interrupt(struct wirenic_inbox *inbox)
{
	if (READ_ONCE(inbox->masked))
		return;
	WRITE_ONCE(inbox->cpu, smp_processor_id());
	WRITE_ONCE(inbox->masked, true);
	napi_schedule(inbox->napi);
}

/* Raises the interrupt for @frames new frames, at once or as rx-usecs and rx-frames allow. */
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

/* Returns true if the interrupt was already masked, so that an earlier poll is due. */
static inline bool wirenic_inbox_post(struct wirenic_inbox *inbox,
				      struct wirenic_descriptor *descriptor)
{
	unsigned int frames = descriptor->frames;
	bool masked;

	/* This is a full barrier. The lane may complete the descriptor at once after it. */
	llist_add(&descriptor->node, &inbox->posted);
	masked = READ_ONCE(inbox->masked);
	wirenic_inbox_notify(inbox, frames);
	return masked;
}

/* Tests first, so that senders do not dirty the cache line for every packet. */
static inline void wirenic_inbox_share(struct wirenic_inbox *inbox)
{
	if (!READ_ONCE(inbox->shared))
		WRITE_ONCE(inbox->shared, true);
}

/*
 * Every poll calls this first, because a timer or busy polling can start a poll without
 * an interrupt.
 */
static inline void wirenic_inbox_mask(struct wirenic_inbox *inbox)
{
	WRITE_ONCE(inbox->masked, true);
	WRITE_ONCE(inbox->cpu, smp_processor_id());
	WRITE_ONCE(inbox->deferred, false);
	WRITE_ONCE(inbox->xsk_completed, 0);
	if (unlikely(hrtimer_is_queued(&inbox->timer)))
		hrtimer_try_to_cancel(&inbox->timer);
}

/*
 * No wakeup is lost: either a sender sees the interrupt unmasked and raises it, or this
 * function sees the sender's work and raises it.
 */
static inline void wirenic_inbox_unmask(struct wirenic_inbox *inbox)
{
	/* Pairs with the barrier before wirenic_inbox_interrupt(). */
	smp_store_mb(inbox->masked, false);
	if (unlikely(READ_ONCE(inbox->xsk_completed)))
		wirenic_inbox_interrupt(inbox);
	else if (unlikely(inbox->taken || !llist_empty(&inbox->posted)))
		wirenic_inbox_notify(inbox, 0);
}

/* Returns the oldest descriptor without removing it, or NULL. The caller holds the lane's lock. */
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

/* Returns @descriptor to the head of the inbox. */
static inline void wirenic_inbox_put_back(struct wirenic_inbox *inbox,
					  struct wirenic_descriptor *descriptor)
{
	descriptor->node.next = inbox->taken;
	inbox->taken = &descriptor->node;
}

/* Removes the descriptors from the oldest up to and including @last. */
static inline void wirenic_inbox_advance(struct wirenic_inbox *inbox,
					 const struct wirenic_descriptor *last)
{
	inbox->taken = last->node.next;
}

#endif /* WIRENIC_INBOX_H */
