// SPDX-License-Identifier: GPL-2.0
/*
 * Making an skb of a frame. Where the layout allows, the skb takes over the
 * frame's buffer; for the others the frame is copied, as by BSD's m_devget().
 */
#include <linux/etherdevice.h>

#include "rx/layout.h"

enum head { WHOLE_FRAME, ALL_HEADERS, LINK_HEADER };

static const struct layout {
	enum head head;
	enum wirenic_links links;
	unsigned int chunk;
} layouts[] = {
	[WIRENIC_RX_LAYOUT_LINEAR]	= { WHOLE_FRAME, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_SPLIT]	= { ALL_HEADERS, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_PAGED]	= { LINK_HEADER, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_FRAGLIST]	= { ALL_HEADERS, WIRENIC_LINKS_LIST, 512 },
	[WIRENIC_RX_LAYOUT_MBUF]	= { LINK_HEADER, WIRENIC_LINKS_MBUF },
	[WIRENIC_RX_LAYOUT_STREAMS]	= { ALL_HEADERS, WIRENIC_LINKS_LIST, 4096 },
	[WIRENIC_RX_LAYOUT_RANDOM]	= { LINK_HEADER, WIRENIC_LINKS_RANDOM },
};

/* Copying a frame into one piece must not need a large allocation, which could fail for good. */
#define MAX_COPIED_HEAD	(SKB_WITH_OVERHEAD(SZ_32K) - WIRENIC_MAX_HEADROOM)

/* Whether each frame stays in its buffer, with a head that depends on its headers alone. */
bool wirenic_layout_is_uniform(const struct wirenic_settings *settings)
{
	return layouts[settings->rx_layout].links == WIRENIC_LINKS_FRAGS && !settings->rx_chunk &&
	       !settings->rx_head && !settings->rx_copybreak && !settings->rx_linear;
}

unsigned int wirenic_layout_head(const struct wirenic_queue *queue,
				 const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	enum head head = layouts[settings->rx_layout].head;

	if (frame->len <= settings->rx_linear)
		head = WHOLE_FRAME;
	else if (settings->rx_head)
		return min_t(unsigned int, min(settings->rx_head, frame->len), MAX_COPIED_HEAD);
	if (head == LINK_HEADER)
		return ETH_HLEN;
	if (head == WHOLE_FRAME && (frame->buffer.page || frame->len <= MAX_COPIED_HEAD))
		return frame->len;
	/* Some kernels' flow dissector keeps the length in 16 bits. */
	return eth_get_headlen(queue->owner->dev, frame->data, min_t(u32, frame->len, U16_MAX));
}

static struct sk_buff *allocated(struct wirenic_queue *queue, struct sk_buff *skb)
{
	if (unlikely(!skb))
		wirenic_out_of_memory(queue);
	return skb;
}

/* What an XDP program left in front of the frame. */
static void copy_metadata(struct sk_buff *skb, const struct wirenic_frame *frame)
{
	if (likely(!frame->meta_len))
		return;
	memcpy(skb->data - frame->meta_len, frame->data - frame->meta_len, frame->meta_len);
	skb_metadata_set(skb, frame->meta_len);
}

/* As wirenic_skew(), for a linear part that is a copy. */
static unsigned int copy_skew(const struct wirenic_queue *queue)
{
	const struct wirenic_settings *settings = queue->settings;

	return ((settings->rx_copy_align ?: settings->rx_align) - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

/* From the allocator that drivers use, so that GRO can take the head over when it could theirs. */
static __always_inline struct sk_buff *copy_head(struct wirenic_queue *queue,
						 const struct wirenic_frame *frame,
						 unsigned int head)
{
	unsigned int meta_room = ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT);
	struct sk_buff *skb = napi_alloc_skb(&queue->napi, meta_room + WIRENIC_MAX_RX_ALIGN + head);

	if (unlikely(!skb))
		return NULL;
	skb_reserve(skb, meta_room +
			 (copy_skew(queue) - (unsigned long)skb->data) % WIRENIC_ALIGN_UNIT);
	__skb_put_data(skb, frame->data, head);
	copy_metadata(skb, frame);
	return skb;
}

/* The caller counts a failure. */
struct sk_buff *wirenic_layout_split(struct wirenic_queue *queue, const struct wirenic_frame *frame,
				     unsigned int head)
{
	struct sk_buff *skb = copy_head(queue, frame, head);

	if (likely(skb))
		wirenic_buffer_attach(skb, &frame->buffer, frame->data + head, frame->len - head);
	return skb;
}

/* GRO merges only skbs that agree in this mark. It is harmless on pages that are no pool's. */
static void finish_copy(struct sk_buff *skb, const struct wirenic_frame *frame)
{
	skb_mark_for_recycle(skb);
	wirenic_buffer_put(&frame->buffer);
}

static struct sk_buff *build_copybreak(struct wirenic_queue *queue,
				       const struct wirenic_frame *frame)
{
	struct sk_buff *skb = NULL;

	if (wirenic_may_alloc(queue, queue->settings))
		skb = copy_head(queue, frame, frame->len);
	if (skb) {
		finish_copy(skb, frame);
		wirenic_count_rx(queue->stats, WIRENIC_RX_COPYBREAK_FRAMES, 1);
	}
	return allocated(queue, skb);
}

/* @head linear bytes and at most one frag, for a frame that is in a buffer. */
struct sk_buff *wirenic_layout_in_place(struct wirenic_queue *queue,
					const struct wirenic_frame *frame, unsigned int head)
{
	if (!wirenic_may_alloc(queue, queue->settings))
		return allocated(queue, NULL);
	return allocated(queue, head == frame->len ? wirenic_layout_linear(frame) :
						    wirenic_layout_split(queue, frame, head));
}

struct sk_buff *wirenic_layout_shaped(struct wirenic_queue *queue,
				      const struct wirenic_frame *frame,
				      const struct wirenic_shape *shape)
{
	struct sk_buff *skb = NULL;

	if (wirenic_may_alloc(queue, queue->settings))
		skb = wirenic_shape_build(shape, frame->data, frame->len,
					  GFP_ATOMIC | __GFP_NOWARN);
	if (skb) {
		copy_metadata(skb, frame);
		finish_copy(skb, frame);
		wirenic_charge_pieces(queue, skb);
	}
	return allocated(queue, skb);
}

/* As the settings say. */
struct sk_buff *wirenic_layout(struct wirenic_queue *queue, const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	const struct layout *layout = &layouts[settings->rx_layout];
	struct wirenic_shape shape = {};

	if (frame->len <= min_t(unsigned int, settings->rx_copybreak, MAX_COPIED_HEAD))
		return build_copybreak(queue, frame);

	shape.head = wirenic_layout_head(queue, frame);
	shape.links = frame->len <= settings->rx_linear ? WIRENIC_LINKS_FRAGS : layout->links;
	shape.chunk = min_t(unsigned int, settings->rx_chunk ?: layout->chunk, MAX_COPIED_HEAD);
	if (frame->buffer.page && shape.links == WIRENIC_LINKS_FRAGS &&
	    (!shape.chunk || shape.head == frame->len))
		return wirenic_layout_in_place(queue, frame, shape.head);

	shape.headroom = ALIGN_DOWN(wirenic_headroom(queue), WIRENIC_ALIGN_UNIT) +
			 ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT) + copy_skew(queue);
	if (shape.links == WIRENIC_LINKS_RANDOM)
		shape.seed = wirenic_throw(queue, WIRENIC_DICE_SHAPE, settings->seed);
	return wirenic_layout_shaped(queue, frame, &shape);
}
