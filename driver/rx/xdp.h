/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_XDP_H
#define WIRENIC_XDP_H

#include "core/queue.h"

struct wirenic_xdp {
	struct xdp_rxq_info rxq;
	bool redirected;
	unsigned int to_send_count;
	struct xdp_frame *to_send[WIRENIC_BATCH]; /* the poll sends them after each batch */
};

int wirenic_xdp_run(struct wirenic_queue *queue, struct wirenic_xdp *state,
		    struct wirenic_frame *frame);
void wirenic_xdp_sent(struct wirenic_queue *queue, struct wirenic_xdp *state, unsigned int sent);

#endif /* WIRENIC_XDP_H */
