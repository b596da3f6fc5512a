/* SPDX-License-Identifier: GPL-2.0 */
/* The lanes to which a CPU owes work. lane/sender_poll.c says why, and does that work. */
#ifndef WIRENIC_SENDER_POLL_H
#define WIRENIC_SENDER_POLL_H

#include "core/inbox.h"

/* An inbox has one for each CPU. */
struct wirenic_sender_poll {
	struct list_head list;
	struct wirenic_inbox *inbox;
	const struct wirenic_ring *crowded; /* the ring that makes it urgent; or NULL */
};

struct wirenic_sender_poller {
	spinlock_t lock; /* for the debts, from which another CPU takes a lane that goes */
	struct list_head polls; /* in the order of paying */
	unsigned int urgent; /* how many of them are */
	struct napi_struct napi;
};

extern struct wirenic_sender_poller __percpu *wirenic_sender_pollers;

int wirenic_sender_pollers_init(int (*poll)(struct napi_struct *napi, int budget));
void wirenic_sender_pollers_exit(void);
void wirenic_sender_pollers_kick(void);

int wirenic_sender_polls_alloc(struct wirenic_inbox *inbox);
void wirenic_sender_polls_cancel(struct wirenic_inbox *inbox);

/* For this CPU, with BH off */
void wirenic_sender_poll_schedule(struct wirenic_inbox *inbox, const struct wirenic_ring *crowded);
struct wirenic_sender_poll *wirenic_sender_poll_first(void);
void wirenic_sender_poll_defer(struct wirenic_sender_poll *debt);
void wirenic_sender_poll_complete(struct wirenic_sender_poll *debt);

/*
 * For an inbox that is masked. A poll that the user has given to a thread, a timer or a
 * socket is left to them. Any other is due, even if the CPU that masked the interrupt
 * has stalled before it could schedule the NAPI.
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
