// SPDX-License-Identifier: GPL-2.0
/*
 * An aggregate is one packet that LRO or rx-gro-hw is merging from frames. This file
 * manages its memory and makes an skb of it. coalesce.c decides which frames join it.
 */
#include <linux/tcp.h>

#include "rx/aggregate.h"
#include "rx/finish.h"

/* One frag must remain for the payload of the first frame. */
static_assert(WIRENIC_MERGE_PIECES < MAX_SKB_FRAGS);

/* Use the GSO types that this kernel's GRO would give to the same packet. */
#define MERGED_CWR	(__is_defined(HAVE_GSO_ACCECN) ? SKB_GSO_TCP_ACCECN : SKB_GSO_TCP_ECN)
#define FIXED_INNER_ID	(__is_defined(HAVE_FIXEDID_INNER) ? SKB_GSO_TCP_FIXEDID_INNER : \
							    SKB_GSO_TCP_FIXEDID)

void wirenic_aggregate_begin(struct wirenic_aggregate *agg, const struct gso_merge *merge,
			     const struct wirenic_frame *frame, const struct wirenic_flow *flow)
{
	agg->merge = *merge;
	agg->first = *frame;
	agg->flow = *flow;
	agg->stored = 0;
	agg->capacity = 0;
	agg->piece_count = 0;
}

/* Allocates about @size bytes, or a single page if memory is too fragmented for that. */
static int wirenic_aggregate_alloc_piece(struct wirenic_queue *queue, struct wirenic_buffer *buffer,
					 unsigned int size)
{
	size = clamp(roundup_pow_of_two(size), PAGE_SIZE, PAGE_SIZE << (WIRENIC_PAGE_ORDERS - 1));
	if (size > PAGE_SIZE && wirenic_may_alloc(queue, queue->settings) &&
	    wirenic_pool_get(queue->pool, buffer, size))
		return 0;
	return wirenic_buffer_get(queue, buffer, PAGE_SIZE);
}

/*
 * Makes room for @len more bytes of payload. A few large pieces are cheaper to read and
 * to free than many small ones, so each new piece aims to double the capacity.
 */
int wirenic_aggregate_reserve(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			      unsigned int len)
{
	while (agg->capacity < agg->stored + len) {
		struct wirenic_buffer *piece = &agg->pieces[agg->piece_count];
		unsigned int lacking = agg->stored + len - agg->capacity;

		if (wirenic_aggregate_alloc_piece(queue, piece, max(lacking, agg->capacity)))
			return -ENOMEM;
		agg->capacity += piece->size;
		agg->piece_count++;
	}
	return 0;
}

/*
 * Returns where to write the next *@len reserved bytes, and counts them as stored.
 * *@len is reduced to the number that fit in the current piece.
 */
u8 *wirenic_aggregate_claim(struct wirenic_aggregate *agg, unsigned int *len)
{
	const struct wirenic_buffer *piece = agg->pieces;
	unsigned int offset = agg->stored;

	for (; offset >= piece->size; piece++)
		offset -= piece->size;
	*len = min(*len, piece->size - offset);
	agg->stored += *len;
	return piece->start + offset;
}

/* Returns the bytes of payload that @frame would add, or 0 if it cannot join @agg. */
unsigned int wirenic_aggregate_match(const struct wirenic_aggregate *agg,
				     const struct wirenic_frame *frame)
{
	const struct wirenic_frame *first = &agg->first;

	if (frame->meta_len || frame->vlan_proto != first->vlan_proto ||
	    (frame->vlan_proto && frame->vlan_tci != first->vlan_tci))
		return 0;
	return gso_merge_match(&agg->merge, frame->data, frame->len, frame->sum);
}

/* Copies the frame's payload and frees its buffer. After -ENOMEM the caller still has the frame. */
int wirenic_aggregate_append(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			     struct wirenic_frame *frame, unsigned int payload)
{
	unsigned int done, len;

	if (wirenic_aggregate_reserve(queue, agg, payload))
		return -ENOMEM;

	for (done = 0; done < payload; done += len) {
		u8 *to;

		len = payload - done;
		to = wirenic_aggregate_claim(agg, &len);
		memcpy(to, frame->data + agg->merge.header_len + done, len);
	}
	gso_merge_add(&agg->merge, frame->data, payload);
	wirenic_buffer_put(&frame->buffer);
	return 0;
}

/* Frees the pieces from index @first on. An skb has taken over any before that. */
static void wirenic_aggregate_free_pieces(struct wirenic_aggregate *agg, unsigned int first)
{
	while (agg->piece_count > first)
		wirenic_buffer_put(&agg->pieces[--agg->piece_count]);
}

static unsigned int wirenic_tunnel_gso_type(const struct wirenic_queue *queue,
					    const struct gso_tunnel *tunnel)
{
	unsigned int type = tunnel->fixed_id ? SKB_GSO_TCP_FIXEDID : 0;

	/*
	 * SKB_GSO_DODGY keeps the stack's GRO from completing the packet a second time.
	 * GRO would lose the flag for GRE's checksum, and in some kernels would corrupt
	 * the pseudo-header sum in UDP's.
	 */
	if (tunnel->summed && queue->features & NETIF_F_GRO)
		type |= SKB_GSO_DODGY;

	if (tunnel->protocol == IPPROTO_UDP)
		return type | (tunnel->summed ? SKB_GSO_UDP_TUNNEL_CSUM : SKB_GSO_UDP_TUNNEL);
	if (tunnel->protocol == IPPROTO_GRE)
		return type | (tunnel->summed ? SKB_GSO_GRE_CSUM : SKB_GSO_GRE);
	return type | (tunnel->ipv6 ? SKB_GSO_IPXIP6 : SKB_GSO_IPXIP4);
}

static unsigned int wirenic_aggregate_gso_type(const struct wirenic_queue *queue,
					       const struct gso_merge *merge)
{
	unsigned int type = merge->ipv6 ? SKB_GSO_TCPV6 : SKB_GSO_TCPV4;

	if (merge->cwr)
		type |= MERGED_CWR;
	if (!merge->tunnel.protocol)
		return type | (merge->fixed_id ? SKB_GSO_TCP_FIXEDID : 0);
	return type | (merge->fixed_id ? FIXED_INNER_ID : 0) |
	       wirenic_tunnel_gso_type(queue, &merge->tunnel);
}

/* If the packet is bridged, a qdisc computes the length of its headers from these offsets. */
static void wirenic_aggregate_set_headers(struct sk_buff *skb, const struct gso_merge *merge)
{
	if (!merge->tunnel.protocol) {
		skb_set_transport_header(skb, merge->transport);
		return;
	}
	skb->encapsulation = 1;
	skb_set_transport_header(skb, merge->tunnel.transport);
	skb_set_inner_mac_header(skb, merge->tunnel.payload);
	skb_set_inner_network_header(skb, merge->network);
	skb_set_inner_transport_header(skb, merge->transport);
	skb_set_inner_protocol(skb, merge->ipv6 ? htons(ETH_P_IPV6) : htons(ETH_P_IP));
}

static void wirenic_aggregate_set_gso(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
				      struct sk_buff *skb)
{
	const struct gso_merge *merge = &agg->merge;
	struct skb_shared_info *shinfo = skb_shinfo(skb);
	bool lro = merge->mode == GSO_MERGE_LRO;

	wirenic_count_rx(queue->stats, lro ? WIRENIC_RX_LRO_PACKETS : WIRENIC_RX_GRO_HW_PACKETS, 1);
	wirenic_count_rx(queue->stats, lro ? WIRENIC_RX_LRO_FRAMES : WIRENIC_RX_GRO_HW_FRAMES,
			 merge->frames);
	wirenic_count_rx(queue->stats, WIRENIC_RX_CSUM_UNNECESSARY_FRAMES, merge->frames);

	wirenic_aggregate_set_headers(skb, merge);
	shinfo->gso_size = merge->mss;
	shinfo->gso_segs = merge->frames;
	/* A gso_size without a gso_type tells the stack that the merge cannot be undone. */
	if (lro) {
		skb->ip_summed = CHECKSUM_UNNECESSARY;
		return;
	}

	shinfo->gso_type = wirenic_aggregate_gso_type(queue, merge);
	skb->ip_summed = CHECKSUM_PARTIAL;
	skb->csum_start = skb_headroom(skb) + merge->transport;
	skb->csum_offset = offsetof(struct tcphdr, check);
}

/*
 * The payload goes in page frags whatever rx-layout says, because the kernel's
 * segmenter hits a BUG_ON() on a frag_list that GRO did not make. The headers are
 * always linear, because csum_start has to point into the head.
 */
static int wirenic_aggregate_build_skb(struct wirenic_queue *queue, struct wirenic_aggregate *agg)
{
	unsigned int i, len, left = agg->stored;
	struct sk_buff *skb;

	gso_merge_finish(&agg->merge);
	skb = wirenic_layout_in_place(queue, &agg->first, agg->merge.header_len);
	if (!skb)
		return -ENOMEM;

	for (i = 0; left; i++, left -= len) {
		len = min(left, agg->pieces[i].size);
		wirenic_buffer_attach(skb, &agg->pieces[i], agg->pieces[i].start, len);
	}
	wirenic_aggregate_set_gso(queue, agg, skb);
	wirenic_finish_skb(queue, skb, &agg->first, &agg->flow);
	wirenic_aggregate_free_pieces(agg, i);
	return 0;
}

/* Makes an skb of @agg and queues it for the stack. After -ENOMEM, it can be called again. */
int wirenic_aggregate_finish(struct wirenic_queue *queue, struct wirenic_aggregate *agg)
{
	if (agg->merge.frames > 1)
		return wirenic_aggregate_build_skb(queue, agg);
	if (wirenic_finish_frame(queue, &agg->first, &agg->flow))
		return -ENOMEM;
	wirenic_aggregate_free_pieces(agg, 0);
	return 0;
}

void wirenic_aggregate_drop(struct wirenic_queue *queue, struct wirenic_aggregate *agg,
			    enum wirenic_event why)
{
	unsigned int i;

	for (i = 0; i < agg->merge.frames; i++)
		wirenic_drop_frame(queue->owner, agg->first.len, why);
	wirenic_buffer_put(&agg->first.buffer);
	wirenic_aggregate_free_pieces(agg, 0);
}
