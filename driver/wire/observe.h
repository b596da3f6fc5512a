/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_OBSERVE_H
#define WIRENIC_OBSERVE_H

#include "wire/fault.h"

static inline bool wirenic_is_captured(const struct wirenic_queue *queue)
{
	return rcu_access_pointer(queue->owner->capture) ||
	       (queue->sender && rcu_access_pointer(queue->sender->capture));
}

static inline bool wirenic_is_audited(const struct wirenic_queue *queue)
{
	return queue->sender && wirenic_settings(queue->sender)->audit;
}

static inline bool wirenic_is_observed(const struct wirenic_queue *queue)
{
	return wirenic_is_captured(queue) || wirenic_is_audited(queue) ||
	       queue->settings->corrupt || wirenic_has_tx_fault(queue);
}

void wirenic_observe(struct wirenic_queue *queue, const struct wirenic_packet *packet,
		     struct wirenic_batch *batch);
void wirenic_show_captures(const struct wirenic_queue *queue, const u8 *data, unsigned int len);

#endif /* WIRENIC_OBSERVE_H */
