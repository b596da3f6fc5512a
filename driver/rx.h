/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_RX_H
#define WIRENIC_RX_H

#include "lane.h"

static inline void wirenic_rx_count(struct wirenic_lane *lane, unsigned int frames,
				    unsigned int bytes)
{
	wirenic_count_rx(lane->stats, WIRENIC_RX_FRAMES, frames);
	wirenic_count_rx(lane->stats, WIRENIC_RX_BYTES, bytes);
}

int wirenic_rx_take(struct wirenic_lane *lane);
int wirenic_rx_uncut(struct wirenic_lane *lane);
void wirenic_rx_deliver(struct wirenic_lane *lane);

#endif /* WIRENIC_RX_H */
