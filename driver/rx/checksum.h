/* SPDX-License-Identifier: GPL-2.0 */
/* Receive checksum offload. */
#ifndef WIRENIC_RX_CHECKSUM_H
#define WIRENIC_RX_CHECKSUM_H

#include "core/queue.h"

struct wirenic_csum_report wirenic_rx_check(const struct wirenic_queue *queue,
					    const struct wirenic_frame *frame,
					    const struct wirenic_flow *flow);

#endif /* WIRENIC_RX_CHECKSUM_H */
