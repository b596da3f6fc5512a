/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Scheduling sender polls. In a sender poll, a CPU that has sent packets to a lane does
 * the work of that lane's NAPI poll. lane/sender_poll.c explains why, and does the
 * work.
 */
#ifndef WIRENIC_SENDER_POLL_H
#define WIRENIC_SENDER_POLL_H

#include "core/inbox.h"

/* A request that one CPU work on one lane. Each inbox has one for every CPU. */
struct wirenic_sender_poll {
	struct list_head list; /* in the CPU's poller while the poll is pending */
	struct wirenic_inbox *inbox;
	const struct wirenic_ring *urgent_ring; /* a ring that may overflow, or NULL */
};

/* There is one of these for each CPU. */
struct wirenic_sender_poller {
	spinlock_t lock; /* needed because any CPU may cancel the polls of a lane that it frees */
	struct list_head polls; /* pending, in the order in which they will run */
	unsigned int urgent; /* how many of them have an urgent_ring */
	struct napi_struct napi;
};

extern struct wirenic_sender_poller __percpu *wirenic_sender_pollers;

int wirenic_sender_pollers_init(int (*napi_poll)(struct napi_struct *napi, int budget));
void wirenic_sender_pollers_exit(void);
void wirenic_sender_pollers_kick(void);

int wirenic_sender_polls_alloc(struct wirenic_inbox *inbox);
void wirenic_sender_polls_cancel(struct wirenic_inbox *inbox);

/* These act on the current CPU's poller. BH must be disabled. */
void wirenic_sender_poll_schedule(struct wirenic_inbox *inbox,
				  const struct wirenic_ring *urgent_ring);
struct wirenic_sender_poll *wirenic_sender_poll_first(void);
void wirenic_sender_poll_defer(struct wirenic_sender_poll *poll);
void wirenic_sender_poll_complete(struct wirenic_sender_poll *poll);

/*
 * For an inbox whose interrupt is masked, returns true if a softirq is going to poll
 * it. It returns false if the user has given the poll to a thread, a timer or a
 * busy-polling socket, which senders should not override. A poll counts as due even if
 * the CPU that masked the interrupt has stalled before it could schedule the NAPI.
 */
static inline bool wirenic_poll_is_due_in_softirq(const struct wirenic_inbox *inbox)
{
	unsigned long state = READ_ONCE(inbox->napi->state);

	return !(state & (NAPIF_STATE_THREADED | NAPIF_STATE_IN_BUSY_POLL)) &&
	       (state & NAPIF_STATE_SCHED || !READ_ONCE(inbox->deferred));
}

static inline bool wirenic_poll_is_due_elsewhere(const struct wirenic_inbox *inbox)
{
	return READ_ONCE(inbox->cpu) != smp_processor_id() && wirenic_poll_is_due_in_softirq(inbox);
}

#endif /* WIRENIC_SENDER_POLL_H */
