/* SPDX-License-Identifier: GPL-2.0 */
/* Building an skb from a frame's bytes. */
#ifndef WIRENIC_LAYOUT_H
#define WIRENIC_LAYOUT_H

#include "core/queue.h"
#include "shape.h"

unsigned int wirenic_layout_head(const struct wirenic_queue *queue,
				 const struct wirenic_frame *frame);

/*
 * On success, each of the functions below has consumed the frame's buffer. On failure
 * it returns NULL, and the caller still has the frame.
 */
struct sk_buff *wirenic_layout(struct wirenic_queue *queue, const struct wirenic_frame *frame);
struct sk_buff *wirenic_layout_in_place(struct wirenic_queue *queue,
					const struct wirenic_frame *frame, unsigned int min_head);
struct sk_buff *wirenic_layout_split(struct wirenic_queue *queue, const struct wirenic_frame *frame,
				     unsigned int head);
struct sk_buff *wirenic_layout_shaped(struct wirenic_queue *queue,
				      const struct wirenic_frame *frame,
				      const struct wirenic_shape *shape);

static __always_inline struct sk_buff *wirenic_layout_linear(const struct wirenic_frame *frame)
{
	struct sk_buff *skb = napi_build_skb(frame->buffer.start, frame->buffer.size);

	if (unlikely(!skb))
		return NULL;
	skb_mark_for_recycle(skb);
	skb_reserve(skb, frame->data - frame->buffer.start);
	__skb_put(skb, frame->len);
	if (unlikely(frame->meta_len))
		skb_metadata_set(skb, frame->meta_len);
	return skb;
}

#endif /* WIRENIC_LAYOUT_H */
