/* SPDX-License-Identifier: GPL-2.0 */
/* Deliberate checksum faults of the sending hardware. */
#ifndef WIRENIC_FAULT_H
#define WIRENIC_FAULT_H

#include "wire/wire.h"

void wirenic_tx_fault(const struct wirenic_queue *queue, const struct wirenic_packet *packet,
		      struct gso_frame *frame);

#endif /* WIRENIC_FAULT_H */
