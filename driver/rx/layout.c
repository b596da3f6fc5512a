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

/* The longest linear part that is a copy, and the longest that takes no contiguous pages */
#define MAX_COPIED_HEAD	(SKB_WITH_OVERHEAD(SZ_32K) - WIRENIC_MAX_HEADROOM)
#define MAX_SMALL_HEAD	((unsigned int)SKB_WITH_OVERHEAD(PAGE_SIZE) - 2 * WIRENIC_MAX_HEADROOM)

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
	if (head == WHOLE_FRAME &&
	    (frame->buffer.kind == WIRENIC_BUFFER_PAGE || frame->len <= MAX_COPIED_HEAD))
		return frame->len;
	/* Some kernels' flow dissector keeps the length in 16 bits. */
	return eth_get_headlen(queue->owner->dev, frame->data, min_t(u32, frame->len, U16_MAX));
}

static struct sk_buff *allocated(struct wirenic_queue *queue, struct sk_buff *skb)
{
	if (unlikely(!skb))
		wirenic_alloc_failed(queue);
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

/* As wirenic_align_offset(), for a linear part that is a copy. */
static unsigned int copy_skew(const struct wirenic_queue *queue)
{
	const struct wirenic_settings *settings = queue->settings;

	return ((settings->rx_copy_align ?: settings->rx_align) - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

/*
 * The stack's page fragment cache would let a head of some hundred bytes pin 32 KB.
 * A buffer of ours is a page fragment too, and its truesize is honest.
 */
static noinline struct sk_buff *exchange_head(struct wirenic_queue *queue, struct sk_buff *skb)
{
	unsigned int headroom = skb_headroom(skb);
	unsigned int size = wirenic_buffer_size(skb_end_offset(skb), false);
	struct wirenic_buffer buffer;

	consume_skb(skb);
	if (!size || !wirenic_pool_get(queue->pool, &buffer, size))
		return NULL;
	skb = napi_build_skb(buffer.start, size);
	if (!skb) {
		wirenic_buffer_put(&buffer);
		return NULL;
	}
	skb_mark_for_recycle(skb);
	skb_reserve(skb, headroom);
	return skb;
}

/* From the allocator that drivers use, so that GRO can take the head over when it could theirs. */
static __always_inline struct sk_buff *copy_head(struct wirenic_queue *queue,
						 const struct wirenic_frame *frame,
						 unsigned int head)
{
	unsigned int meta_room = ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT);
	struct sk_buff *skb = napi_alloc_skb(&queue->napi, meta_room + WIRENIC_MAX_RX_ALIGN + head);

	if (likely(skb) && skb->head_frag && unlikely(PageCompound(virt_to_page(skb->head))))
		skb = exchange_head(queue, skb);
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
	struct sk_buff *skb = copy_head(queue, frame, frame->len);

	if (skb) {
		finish_copy(skb, frame);
		wirenic_count_rx(queue->stats, WIRENIC_RX_COPYBREAK_FRAMES, 1);
	}
	return skb;
}

/* @head linear bytes and at most one frag, for a frame that is in a page. */
static struct sk_buff *build_in_place(struct wirenic_queue *queue,
				      const struct wirenic_frame *frame, unsigned int head)
{
	return head == frame->len ? wirenic_layout_linear(frame) :
				    wirenic_layout_split(queue, frame, head);
}

static struct sk_buff *build_shaped(struct wirenic_queue *queue, const struct wirenic_frame *frame,
				    const struct wirenic_shape *shape)
{
	struct sk_buff *skb;

	skb = wirenic_shape_build(shape, frame->data, frame->len, GFP_ATOMIC | __GFP_NOWARN);
	if (skb) {
		copy_metadata(skb, frame);
		finish_copy(skb, frame);
		wirenic_charge_pieces(queue, skb);
	}
	return skb;
}

static unsigned int copy_headroom(const struct wirenic_queue *queue,
				  const struct wirenic_frame *frame)
{
	return ALIGN_DOWN(wirenic_headroom(queue), WIRENIC_ALIGN_UNIT) +
	       ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT) + copy_skew(queue);
}

static struct sk_buff *count_scattered(struct wirenic_queue *queue, struct sk_buff *skb)
{
	if (skb && !wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_SCATTERED_FRAMES, 1);
	return skb;
}

/*
 * For a frame whose layout has failed. If that may have been for want of contiguous
 * pages, which a machine can lack for good, the frame arrives in single ones.
 */
static noinline struct sk_buff *build_scattered(struct wirenic_queue *queue,
						const struct wirenic_frame *frame)
{
	const struct wirenic_shape shape = {
		.headroom = copy_headroom(queue, frame),
		.head = GSO_LIMIT_HEADER,
		/* Few lower devices take a frag_list, and the core would flatten it. */
		.links = WIRENIC_LINKS_FRAGS_ONLY,
	};

	if (frame->len <= MAX_SMALL_HEAD)
		return NULL;
	return count_scattered(queue, build_shaped(queue, frame, &shape));
}

/* The layout's linear part, or @least_head bytes if that is more, and at most one frag. */
struct sk_buff *wirenic_layout_in_place(struct wirenic_queue *queue,
					const struct wirenic_frame *frame, unsigned int least_head)
{
	unsigned int head = max(wirenic_layout_head(queue, frame), least_head);
	struct sk_buff *skb;

	if (!wirenic_may_alloc(queue, queue->settings))
		return allocated(queue, NULL);
	skb = build_in_place(queue, frame, head);
	if (unlikely(!skb) && head > MAX_SMALL_HEAD)
		skb = count_scattered(queue, build_in_place(queue, frame, least_head));
	return allocated(queue, skb);
}

struct sk_buff *wirenic_layout_shaped(struct wirenic_queue *queue,
				      const struct wirenic_frame *frame,
				      const struct wirenic_shape *shape)
{
	if (!wirenic_may_alloc(queue, queue->settings))
		return allocated(queue, NULL);
	return allocated(queue, build_shaped(queue, frame, shape) ?: build_scattered(queue, frame));
}

static struct sk_buff *build_as_set(struct wirenic_queue *queue, const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	const struct layout *layout = &layouts[settings->rx_layout];
	struct wirenic_shape shape = {};

	if (frame->len <= min_t(unsigned int, settings->rx_copybreak, MAX_COPIED_HEAD))
		return build_copybreak(queue, frame);

	shape.head = wirenic_layout_head(queue, frame);
	shape.links = frame->len <= settings->rx_linear ? WIRENIC_LINKS_FRAGS : layout->links;
	shape.chunk = min_t(unsigned int, settings->rx_chunk ?: layout->chunk, MAX_COPIED_HEAD);
	if (frame->buffer.kind == WIRENIC_BUFFER_PAGE && shape.links == WIRENIC_LINKS_FRAGS &&
	    (!shape.chunk || shape.head == frame->len))
		return build_in_place(queue, frame, shape.head);

	shape.headroom = copy_headroom(queue, frame);
	if (shape.links == WIRENIC_LINKS_RANDOM)
		shape.seed = wirenic_random(queue, WIRENIC_RANDOM_SHAPE, settings->seed);
	return build_shaped(queue, frame, &shape);
}

/* As the settings say, if memory allows. */
struct sk_buff *wirenic_layout(struct wirenic_queue *queue, const struct wirenic_frame *frame)
{
	if (!wirenic_may_alloc(queue, queue->settings))
		return allocated(queue, NULL);
	return allocated(queue, build_as_set(queue, frame) ?: build_scattered(queue, frame));
}
