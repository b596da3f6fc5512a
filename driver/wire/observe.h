/* SPDX-License-Identifier: GPL-2.0 */
/* Auditing, corrupting and capturing frames on the wire. */
#ifndef WIRENIC_OBSERVE_H
#define WIRENIC_OBSERVE_H

#include "wire/fault.h"

/* Whether a capture or a sweep wants to see each frame. */
static inline bool wirenic_is_tapped(const struct wirenic_queue *queue)
{
	const struct wirenic *receiver = queue->owner, *sender = wirenic_sender(queue);

	return rcu_access_pointer(receiver->capture) || rcu_access_pointer(receiver->tally) ||
	       rcu_access_pointer(sender->capture) || rcu_access_pointer(sender->tally);
}

void wirenic_observe(struct wirenic_queue *queue, const struct wirenic_packet *packet,
		     struct wirenic_batch *batch);
void wirenic_deliver_to_taps(const struct wirenic_queue *queue, const u8 *data, unsigned int len);

#endif /* WIRENIC_OBSERVE_H */
