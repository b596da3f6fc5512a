// SPDX-License-Identifier: GPL-2.0
/*
 * Making an skb of a frame, in the layout that the settings ask for. A layout says how
 * the bytes are spread over the linear part, page frags and the frag_list. Where it
 * allows, the skb takes over the frame's buffer. Otherwise the frame is copied, as by
 * BSD's m_devget().
 */
#include <linux/etherdevice.h>

#include "rx/layout.h"

/* How much of a frame goes in the linear part */
enum wirenic_head { WHOLE_FRAME, ALL_HEADERS, LINK_HEADER };

static const struct wirenic_layout_spec {
	enum wirenic_head head;
	enum wirenic_links links; /* how the rest is attached */
	unsigned int chunk; /* the size of its pieces, unless rx-chunk is set */
} layouts[] = {
	[WIRENIC_RX_LAYOUT_LINEAR]	= { WHOLE_FRAME, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_SPLIT]	= { ALL_HEADERS, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_PAGED]	= { LINK_HEADER, WIRENIC_LINKS_FRAGS },
	[WIRENIC_RX_LAYOUT_FRAGLIST]	= { ALL_HEADERS, WIRENIC_LINKS_LIST, 512 },
	[WIRENIC_RX_LAYOUT_MBUF]	= { LINK_HEADER, WIRENIC_LINKS_MBUF },
	[WIRENIC_RX_LAYOUT_STREAMS]	= { ALL_HEADERS, WIRENIC_LINKS_LIST, 4096 },
	[WIRENIC_RX_LAYOUT_RANDOM]	= { LINK_HEADER, WIRENIC_LINKS_RANDOM },
};

/* The longest linear part that is made by copying */
#define MAX_COPIED_HEAD	(SKB_WITH_OVERHEAD(SZ_32K) - WIRENIC_MAX_HEADROOM)
/* The longest linear part that is certain to fit in an order-0 page */
#define MAX_SMALL_HEAD	((unsigned int)SKB_WITH_OVERHEAD(PAGE_SIZE) - 2 * WIRENIC_MAX_HEADROOM)

static unsigned int wirenic_headers_len(const struct wirenic_queue *queue,
					const struct wirenic_frame *frame)
{
	/* Some kernels' flow dissector keeps the length in 16 bits. */
	return eth_get_headlen(queue->owner->dev, frame->data, min_t(u32, frame->len, U16_MAX));
}

/* Returns how many bytes of @frame belong in the linear part. */
unsigned int wirenic_layout_head(const struct wirenic_queue *queue,
				 const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	enum wirenic_head head = layouts[settings->rx_layout].head;

	if (frame->len <= settings->rx_linear)
		head = WHOLE_FRAME;
	else if (settings->rx_head)
		return min_t(unsigned int, min(settings->rx_head, frame->len), MAX_COPIED_HEAD);
	if (head == LINK_HEADER)
		return ETH_HLEN;
	if (head == WHOLE_FRAME &&
	    (frame->buffer.kind == WIRENIC_BUFFER_PAGE || frame->len <= MAX_COPIED_HEAD))
		return frame->len;
	return wirenic_headers_len(queue, frame);
}

/* Returns @skb, and counts a failed allocation if it is NULL. */
static struct sk_buff *wirenic_count_if_null(struct wirenic_queue *queue, struct sk_buff *skb)
{
	if (unlikely(!skb))
		wirenic_alloc_failed(queue);
	return skb;
}

static void wirenic_copy_xdp_metadata(struct sk_buff *skb, const struct wirenic_frame *frame)
{
	if (likely(!frame->meta_len))
		return;
	memcpy(skb->data - frame->meta_len, frame->data - frame->meta_len, frame->meta_len);
	skb_metadata_set(skb, frame->meta_len);
}

/* Like wirenic_align_offset(), for a linear part that is a copy. */
static unsigned int wirenic_copy_align_offset(const struct wirenic_queue *queue)
{
	const struct wirenic_settings *settings = queue->settings;

	return ((settings->rx_copy_align ?: settings->rx_align) - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

/*
 * Replaces the empty @skb with one whose head is a buffer of the pool. A head from the
 * stack's page fragment cache can pin 32 KB while its truesize shows a few hundred
 * bytes. The pool's buffers are page fragments too, but pin only an order-0 page.
 */
static noinline struct sk_buff *wirenic_replace_head(struct wirenic_queue *queue,
						     struct sk_buff *skb)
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

/*
 * Returns an skb with a copy of the first @head bytes of @frame. It uses
 * napi_alloc_skb(), as other drivers do, so that GRO can steal the head whenever it
 * could steal theirs.
 */
static __always_inline struct sk_buff *wirenic_copy_head(struct wirenic_queue *queue,
							 const struct wirenic_frame *frame,
							 unsigned int head)
{
	unsigned int meta_room = ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT);
	struct sk_buff *skb = napi_alloc_skb(&queue->napi, meta_room + WIRENIC_MAX_RX_ALIGN + head);

	if (likely(skb) && skb->head_frag && unlikely(PageCompound(virt_to_page(skb->head))))
		skb = wirenic_replace_head(queue, skb);
	if (unlikely(!skb))
		return NULL;
	skb_reserve(skb, meta_room + (wirenic_copy_align_offset(queue) - (unsigned long)skb->data) %
					     WIRENIC_ALIGN_UNIT);
	__skb_put_data(skb, frame->data, head);
	wirenic_copy_xdp_metadata(skb, frame);
	return skb;
}

/* Copies @head bytes, and attaches the rest as a frag. The caller counts a failure. */
struct sk_buff *wirenic_layout_split(struct wirenic_queue *queue, const struct wirenic_frame *frame,
				     unsigned int head)
{
	struct sk_buff *skb = wirenic_copy_head(queue, frame, head);

	if (likely(skb))
		wirenic_buffer_attach(skb, &frame->buffer, frame->data + head, frame->len - head);
	return skb;
}

/*
 * Frees the buffer of a frame that was copied. GRO only merges skbs that agree in
 * pp_recycle, so the copy gets that mark too. It is harmless on pages that do not
 * belong to a page_pool.
 */
static void wirenic_finish_copy(struct sk_buff *skb, const struct wirenic_frame *frame)
{
	skb_mark_for_recycle(skb);
	wirenic_buffer_put(&frame->buffer);
}

static struct sk_buff *wirenic_build_copybreak(struct wirenic_queue *queue,
					       const struct wirenic_frame *frame)
{
	struct sk_buff *skb = wirenic_copy_head(queue, frame, frame->len);

	if (skb) {
		wirenic_finish_copy(skb, frame);
		wirenic_count_rx(queue->stats, WIRENIC_RX_COPYBREAK_FRAMES, 1);
	}
	return skb;
}

/* Builds an skb of @head linear bytes and at most one frag, which takes over the frame's page. */
static struct sk_buff *wirenic_build_in_place(struct wirenic_queue *queue,
					      const struct wirenic_frame *frame, unsigned int head)
{
	return head == frame->len ? wirenic_layout_linear(frame) :
				    wirenic_layout_split(queue, frame, head);
}

static struct sk_buff *wirenic_build_shaped(struct wirenic_queue *queue,
					    const struct wirenic_frame *frame,
					    const struct wirenic_shape *shape)
{
	struct sk_buff *skb;

	skb = wirenic_shape_build(shape, frame->data, frame->len, GFP_ATOMIC | __GFP_NOWARN);
	if (skb) {
		wirenic_copy_xdp_metadata(skb, frame);
		wirenic_finish_copy(skb, frame);
		wirenic_charge_pieces(queue, skb);
	}
	return skb;
}

static unsigned int wirenic_copy_headroom(const struct wirenic_queue *queue,
					  const struct wirenic_frame *frame)
{
	return ALIGN_DOWN(wirenic_headroom(queue), WIRENIC_ALIGN_UNIT) +
	       ALIGN(frame->meta_len, WIRENIC_ALIGN_UNIT) + wirenic_copy_align_offset(queue);
}

static struct sk_buff *wirenic_count_scattered(struct wirenic_queue *queue, struct sk_buff *skb)
{
	if (skb && !wirenic_is_egress(queue))
		wirenic_count_rx(queue->stats, WIRENIC_RX_SCATTERED_FRAMES, 1);
	return skb;
}

/*
 * The fallback for a frame whose layout could not be allocated. A long frame may have
 * needed contiguous pages, which a fragmented machine may never have again, so it is
 * copied into single pages. For a short frame this returns NULL.
 */
static noinline struct sk_buff *wirenic_build_scattered(struct wirenic_queue *queue,
							const struct wirenic_frame *frame)
{
	const struct wirenic_shape shape = {
		.headroom = wirenic_copy_headroom(queue, frame),
		.head = GSO_LIMIT_HEADER,
		/* Few lower devices take a frag_list, and the core would flatten it. */
		.links = WIRENIC_LINKS_FRAGS_ONLY,
	};

	if (frame->len <= MAX_SMALL_HEAD)
		return NULL;
	return wirenic_count_scattered(queue, wirenic_build_shaped(queue, frame, &shape));
}

/*
 * Builds an skb with at most one frag. Its linear part is as long as the layout says,
 * but no shorter than @min_head.
 */
struct sk_buff *wirenic_layout_in_place(struct wirenic_queue *queue,
					const struct wirenic_frame *frame, unsigned int min_head)
{
	unsigned int head = max(wirenic_layout_head(queue, frame), min_head);
	struct sk_buff *skb;

	if (!wirenic_may_alloc(queue, queue->settings))
		return wirenic_count_if_null(queue, NULL);
	skb = wirenic_build_in_place(queue, frame, head);
	if (unlikely(!skb) && head > MAX_SMALL_HEAD)
		skb = wirenic_count_scattered(queue,
					      wirenic_build_in_place(queue, frame, min_head));
	return wirenic_count_if_null(queue, skb);
}

/* Copies @frame into an skb of @shape, or into single pages if that fails. */
struct sk_buff *wirenic_layout_shaped(struct wirenic_queue *queue,
				      const struct wirenic_frame *frame,
				      const struct wirenic_shape *shape)
{
	if (!wirenic_may_alloc(queue, queue->settings))
		return wirenic_count_if_null(queue, NULL);
	return wirenic_count_if_null(queue, wirenic_build_shaped(queue, frame, shape) ?:
					    wirenic_build_scattered(queue, frame));
}

/* Lays out a frame as the drivers do that chain pages above some MTU. */
static noinline void wirenic_plan_jumbo(const struct wirenic_queue *queue,
					const struct wirenic_frame *frame,
					struct wirenic_shape *shape)
{
	const struct wirenic_settings *settings = queue->settings;
	unsigned int head = min_t(unsigned int, settings->rx_jumbo_head, MAX_COPIED_HEAD);

	shape->head = head ? min(head, frame->len) : wirenic_headers_len(queue, frame);
	shape->links = WIRENIC_LINKS_FRAGS;
	shape->chunk = settings->rx_jumbo_chunk;
}

static struct sk_buff *wirenic_build_from_settings(struct wirenic_queue *queue,
						   const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	const struct wirenic_layout_spec *layout = &layouts[settings->rx_layout];
	struct wirenic_shape shape = {};

	if (frame->len <= min_t(unsigned int, settings->rx_copybreak, MAX_COPIED_HEAD))
		return wirenic_build_copybreak(queue, frame);

	shape.head = wirenic_layout_head(queue, frame);
	shape.links = frame->len <= settings->rx_linear ? WIRENIC_LINKS_FRAGS : layout->links;
	shape.chunk = min_t(unsigned int, settings->rx_chunk ?: layout->chunk, MAX_COPIED_HEAD);
	if (unlikely(settings->rx_jumbo_mtu) && frame->len > settings->rx_linear &&
	    READ_ONCE(queue->owner->dev->mtu) > settings->rx_jumbo_mtu)
		wirenic_plan_jumbo(queue, frame, &shape);
	if (frame->buffer.kind == WIRENIC_BUFFER_PAGE && shape.links == WIRENIC_LINKS_FRAGS &&
	    (!shape.chunk || shape.head == frame->len))
		return wirenic_build_in_place(queue, frame, shape.head);

	shape.headroom = wirenic_copy_headroom(queue, frame);
	if (shape.links == WIRENIC_LINKS_RANDOM)
		shape.seed = wirenic_random(queue, WIRENIC_RANDOM_SHAPE, settings->seed);
	return wirenic_build_shaped(queue, frame, &shape);
}

/* Builds the skb that the settings ask for, or one of single pages if that fails. */
struct sk_buff *wirenic_layout(struct wirenic_queue *queue, const struct wirenic_frame *frame)
{
	if (!wirenic_may_alloc(queue, queue->settings))
		return wirenic_count_if_null(queue, NULL);
	return wirenic_count_if_null(queue, wirenic_build_from_settings(queue, frame) ?:
					    wirenic_build_scattered(queue, frame));
}
