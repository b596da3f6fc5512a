// SPDX-License-Identifier: GPL-2.0
/*
 * LRO and rx-gro-hw. A lane holds one packet at a time, and any frame that does
 * not join it sends it on first, so nothing is reordered.
 */
#include <linux/tcp.h>

#include "rx/finish.h"
#include "rx/rx.h"

/* The first frame's payload may take a frag too. */
static_assert(WIRENIC_MERGE_PIECES < MAX_SKB_FRAGS);

/* What the running kernel's GRO would merge, and call the result */
#define MERGE_RULES	((__is_defined(HAVE_GRO_CWR_RUNS) ? GSO_RULE_CWR_RUNS : \
			  __is_defined(HAVE_GSO_ACCECN) ? GSO_RULE_CWR_ALONE : 0) | \
			 (__is_defined(HAVE_FIXEDID_INNER) ? GSO_RULE_FIXED_ID_WITHOUT_DF : 0))
#define MERGED_CWR	(__is_defined(HAVE_GSO_ACCECN) ? SKB_GSO_TCP_ACCECN : SKB_GSO_TCP_ECN)

/* About @size bytes, or a single page if memory is too fragmented for that. */
static int get_piece(struct wirenic_queue *queue, struct wirenic_buffer *buffer, unsigned int size)
{
	unsigned int offset;

	size = clamp(roundup_pow_of_two(size), PAGE_SIZE, PAGE_SIZE << SKB_FRAG_PAGE_ORDER);
	buffer->page = NULL;
	if (size > PAGE_SIZE && wirenic_may_alloc(queue, queue->settings))
		buffer->page = page_pool_dev_alloc_frag(queue->pool.large_pages, &offset, size);
	if (!buffer->page)
		return wirenic_buffer_get(queue, buffer, PAGE_SIZE);
	buffer->start = page_address(buffer->page) + offset;
	buffer->size = size;
	return 0;
}

/* Few large pieces are cheaper to read and to free. They double, so at most half is wasted. */
int wirenic_coalesce_reserve(struct wirenic_queue *queue, struct wirenic_coalescer *held,
			     unsigned int len)
{
	while (held->capacity < held->stored + len) {
		struct wirenic_buffer *piece = &held->pieces[held->piece_count];
		unsigned int lacking = held->stored + len - held->capacity;

		if (get_piece(queue, piece, max(lacking, held->capacity)))
			return -ENOMEM;
		held->capacity += piece->size;
		held->piece_count++;
	}
	return 0;
}

/* Claims up to *@len of the reserved bytes: as many as lie in one piece. */
u8 *wirenic_coalesce_claim(struct wirenic_coalescer *held, unsigned int *len)
{
	const struct wirenic_buffer *piece = held->pieces;
	unsigned int offset = held->stored;

	for (; offset >= piece->size; piece++)
		offset -= piece->size;
	*len = min(*len, piece->size - offset);
	held->stored += *len;
	return piece->start + offset;
}

/* The pieces before @first have gone to an skb. */
static void let_go(struct wirenic_coalescer *held, unsigned int first)
{
	while (held->piece_count > first)
		wirenic_buffer_put(&held->pieces[--held->piece_count]);
	held->piece_count = 0;
	held->capacity = 0;
	held->stored = 0;
	held->active = false;
}

static void mark_merged(struct wirenic_queue *queue, struct wirenic_coalescer *held,
			struct sk_buff *skb)
{
	const struct gso_merge *merge = &held->merge;
	struct skb_shared_info *shinfo = skb_shinfo(skb);
	bool lro = merge->mode == GSO_MERGE_LRO;

	wirenic_count_rx(queue->stats, lro ? WIRENIC_RX_LRO_PACKETS : WIRENIC_RX_GRO_HW_PACKETS, 1);
	wirenic_count_rx(queue->stats, lro ? WIRENIC_RX_LRO_FRAMES : WIRENIC_RX_GRO_HW_FRAMES,
			 merge->frames);
	wirenic_count_rx(queue->stats, WIRENIC_RX_CSUM_UNNECESSARY_FRAMES, merge->frames);

	/* A qdisc finds the size of the headers here, if the packet is bridged. */
	skb_set_transport_header(skb, merge->transport);
	shinfo->gso_size = merge->mss;
	shinfo->gso_segs = merge->frames;
	/* No gso_type tells the stack that this cannot be undone. */
	if (lro) {
		skb->ip_summed = CHECKSUM_UNNECESSARY;
		return;
	}

	shinfo->gso_type = (merge->ipv6 ? SKB_GSO_TCPV6 : SKB_GSO_TCPV4) |
			   (merge->fixed_id ? SKB_GSO_TCP_FIXEDID : 0) |
			   (merge->cwr ? MERGED_CWR : 0);
	skb->ip_summed = CHECKSUM_PARTIAL;
	skb->csum_start = skb_headroom(skb) + merge->transport;
	skb->csum_offset = offsetof(struct tcphdr, check);
}

/*
 * Always in page frags, whatever the layout: the kernel's segmenter hits a
 * BUG_ON() if it is given a frag_list that GRO did not make. The headers are
 * linear, because csum_start has to point into the head.
 */
static int finish_merged(struct wirenic_queue *queue, struct wirenic_coalescer *held)
{
	unsigned int head, i, len, left = held->stored;
	struct sk_buff *skb;

	gso_merge_finish(&held->merge);
	head = max(wirenic_layout_head(queue, &held->first), held->merge.header_len);
	skb = wirenic_layout_in_place(queue, &held->first, head);
	if (!skb)
		return -ENOMEM;

	for (i = 0; left; i++, left -= len) {
		len = min(left, held->pieces[i].size);
		wirenic_buffer_attach(skb, &held->pieces[i], held->pieces[i].start, len);
	}
	mark_merged(queue, held, skb);
	wirenic_finish_skb(queue, skb, &held->first, &held->flow);
	let_go(held, i);
	return 0;
}

int wirenic_coalesce_flush(struct wirenic_queue *queue, struct wirenic_coalescer *held)
{
	if (held->merge.frames > 1)
		return finish_merged(queue, held);
	if (wirenic_finish_frame(queue, &held->first, &held->flow))
		return -ENOMEM;
	let_go(held, 0);
	return 0;
}

void wirenic_coalesce_drop(struct wirenic_queue *queue, struct wirenic_coalescer *held,
			   enum wirenic_event why)
{
	unsigned int i;

	for (i = 0; i < held->merge.frames; i++)
		wirenic_drop_frame(queue->owner, held->first.len, why);
	wirenic_buffer_put(&held->first.buffer);
	let_go(held, 0);
}

static unsigned int match(const struct wirenic_coalescer *held, const struct wirenic_frame *frame)
{
	const struct wirenic_frame *first = &held->first;

	if (frame->meta_len || frame->vlan_proto != first->vlan_proto ||
	    (frame->vlan_proto && frame->vlan_tci != first->vlan_tci))
		return 0;
	return gso_merge_match(&held->merge, frame->data, frame->len, frame->sum);
}

static int append(struct wirenic_queue *queue, struct wirenic_coalescer *held,
		  struct wirenic_frame *frame, unsigned int payload)
{
	unsigned int done, len;

	if (wirenic_coalesce_reserve(queue, held, payload))
		return -ENOMEM;

	for (done = 0; done < payload; done += len) {
		u8 *to;

		len = payload - done;
		to = wirenic_coalesce_claim(held, &len);
		memcpy(to, frame->data + held->merge.header_len + done, len);
	}
	gso_merge_add(&held->merge, frame->data, payload);
	wirenic_buffer_put(&frame->buffer);
	return WIRENIC_HELD;
}

static bool hold(struct wirenic_queue *queue, struct wirenic_coalescer *held,
		 const struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	enum gso_merge_mode mode = queue->features & NETIF_F_LRO ? GSO_MERGE_LRO : GSO_MERGE_EXACT;

	if (!(queue->features & (NETIF_F_GRO_HW | NETIF_F_LRO)) || !frame->buffer.page ||
	    frame->meta_len ||
	    !gso_merge_begin_by(&held->merge, mode, MERGE_RULES, frame->data, frame->len,
				frame->sum))
		return false;

	held->first = *frame;
	held->flow = *flow;
	held->active = true;
	return true;
}

/* Consumes the frame, unless there is no memory. */
int wirenic_coalesce(struct wirenic_queue *queue, struct wirenic_coalescer *held,
		     struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	if (held->active) {
		unsigned int payload = match(held, frame);

		if (payload)
			return append(queue, held, frame, payload);
		if (wirenic_coalesce_flush(queue, held))
			return -ENOMEM;
	}

	if (hold(queue, held, frame, flow))
		return WIRENIC_HELD;
	return wirenic_finish_frame(queue, frame, flow);
}
