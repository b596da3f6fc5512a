/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_FINISH_H
#define WIRENIC_FINISH_H

#include "lane.h"

int wirenic_finish_frame(struct wirenic_lane *lane, struct wirenic_frame *frame,
			 const struct gso_inspection *flow);
void wirenic_finish_skb(struct wirenic_lane *lane, struct sk_buff *skb,
			const struct wirenic_frame *frame, const struct gso_inspection *flow);

#endif /* WIRENIC_FINISH_H */
