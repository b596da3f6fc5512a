/* SPDX-License-Identifier: GPL-2.0 */
/* Receive metadata for device-bound XDP programs. */
#ifndef WIRENIC_RX_HINTS_H
#define WIRENIC_RX_HINTS_H

#include "core/queue.h"

#ifdef HAVE_XDP_HINTS
void wirenic_hints_offer(struct xdp_metadata_ops *ops, u32 xdp_lacks);
#endif
void wirenic_hints_fill(struct wirenic_hints *hints, const struct wirenic_queue *queue,
			const struct wirenic_frame *frame, const struct wirenic_flow *flow);

#endif /* WIRENIC_RX_HINTS_H */
