/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LAYOUT_H
#define WIRENIC_LAYOUT_H

#include "lane.h"
#include "shape.h"

unsigned int wirenic_layout_head(const struct wirenic_lane *lane,
				 const struct wirenic_frame *frame);

/* On success each has consumed the frame's buffer. On failure nothing has changed. */
struct sk_buff *wirenic_layout(struct wirenic_lane *lane, const struct wirenic_frame *frame);
struct sk_buff *wirenic_layout_in_place(struct wirenic_lane *lane,
					const struct wirenic_frame *frame, unsigned int head);
struct sk_buff *wirenic_layout_shaped(struct wirenic_lane *lane, const struct wirenic_frame *frame,
				      const struct wirenic_shape *shape);

#endif /* WIRENIC_LAYOUT_H */
