/* SPDX-License-Identifier: GPL-2.0 */
/* Filtering received frames by their destination address. */
#ifndef WIRENIC_FILTER_H
#define WIRENIC_FILTER_H

#include "core/queue.h"

bool wirenic_filter_accepts(const struct wirenic_queue *queue, const u8 *address);

static inline bool wirenic_address_is_filtered(const struct wirenic_queue *queue,
					       const struct ethhdr *header,
					       const struct wirenic_flow *flow)
{
	return unlikely(queue->settings->rx_filter) && !(flow->from_lower && flow->for_this_host) &&
	       !wirenic_filter_accepts(queue, header->h_dest);
}

#endif /* WIRENIC_FILTER_H */
