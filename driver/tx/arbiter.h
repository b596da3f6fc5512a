/* SPDX-License-Identifier: GPL-2.0 */
/* Moving descriptors from the transmit rings to the receiver's inboxes. */
#ifndef WIRENIC_ARBITER_H
#define WIRENIC_ARBITER_H

#include "core/inbox.h"

void wirenic_arbiter_init(struct wirenic_arbiter *arbiter, struct wirenic *owner);
void wirenic_arbiter_hold(struct wirenic_arbiter *arbiter);
void wirenic_arbiter_release(struct wirenic_arbiter *arbiter);
void wirenic_arbiter_recall(struct wirenic_arbiter *arbiter, struct wirenic_inbox *inbox);

/* The caller of these two holds the ring's lock. */
void wirenic_doorbell(struct wirenic_ring *ring);
void wirenic_doorbell_for_backlog(struct wirenic_ring *ring,
				  const struct wirenic_descriptor *descriptor);

#endif /* WIRENIC_ARBITER_H */
