// SPDX-License-Identifier: GPL-2.0
/*
 * LRO and rx-gro-hw. A lane holds one packet at a time, and any frame that does
 * not join it sends it on first, so nothing is reordered.
 */
#include <linux/tcp.h>

#include "buffer.h"
#include "coalesce.h"
#include "event.h"
#include "finish.h"
#include "layout.h"
#include "packet.h"
#include "rx.h"
#include "simd.h"
#include "wire.h"

/* The first frame's payload may take a frag too. */
static_assert(WIRENIC_MERGE_PIECES < MAX_SKB_FRAGS);

/* What the running kernel's GRO would merge, and call the result */
#define MERGE_RULES	((IS_ENABLED(HAVE_GRO_CWR_RUNS) ? GSO_RULE_CWR_RUNS : \
			  IS_ENABLED(HAVE_GSO_ACCECN) ? GSO_RULE_CWR_ALONE : 0) | \
			 (IS_ENABLED(HAVE_FIXEDID_INNER) ? GSO_RULE_FIXED_ID_WITHOUT_DF : 0))
#define MERGED_CWR	(IS_ENABLED(HAVE_GSO_ACCECN) ? SKB_GSO_TCP_ACCECN : SKB_GSO_TCP_ECN)

/* Few large pieces are cheaper to read and to free. They double, so at most half is wasted. */
static int reserve(struct wirenic_lane *lane, unsigned int len)
{
	struct wirenic_coalescer *held = &lane->coalescer;

	while (held->capacity < held->stored + len) {
		struct wirenic_buffer *piece = &held->pieces[held->piece_count];
		unsigned int lacking = held->stored + len - held->capacity;

		if (wirenic_buffer_get_large(lane, piece, max(lacking, held->capacity)))
			return -ENOMEM;
		held->capacity += piece->size;
		held->piece_count++;
	}
	return 0;
}

/* Claims up to *@len of the reserved bytes: as many as lie in one piece. */
static u8 *claim(struct wirenic_coalescer *held, unsigned int *len)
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

static void mark_merged(struct wirenic_lane *lane, struct sk_buff *skb)
{
	const struct gso_merge *merge = &lane->coalescer.merge;
	struct skb_shared_info *shinfo = skb_shinfo(skb);
	bool lro = merge->mode == GSO_MERGE_LRO;

	wirenic_count_rx(lane->stats, lro ? WIRENIC_RX_LRO_PACKETS : WIRENIC_RX_GRO_HW_PACKETS, 1);
	wirenic_count_rx(lane->stats, lro ? WIRENIC_RX_LRO_FRAMES : WIRENIC_RX_GRO_HW_FRAMES,
			 merge->frames);
	wirenic_count_rx(lane->stats, WIRENIC_RX_CSUM_UNNECESSARY_FRAMES, merge->frames);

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
static int finish_merged(struct wirenic_lane *lane)
{
	struct wirenic_coalescer *held = &lane->coalescer;
	unsigned int head, i, len, left = held->stored;
	struct sk_buff *skb;

	gso_merge_finish(&held->merge);
	head = max(wirenic_layout_head(lane, &held->first), held->merge.header_len);
	skb = wirenic_layout_in_place(lane, &held->first, head);
	if (!skb)
		return -ENOMEM;

	for (i = 0; left; i++, left -= len) {
		len = min(left, held->pieces[i].size);
		wirenic_buffer_attach(skb, &held->pieces[i], held->pieces[i].start, len);
	}
	mark_merged(lane, skb);
	wirenic_finish_skb(lane, skb, &held->first, &held->flow);
	let_go(held, i);
	return 0;
}

int wirenic_coalesce_flush(struct wirenic_lane *lane)
{
	struct wirenic_coalescer *held = &lane->coalescer;

	if (held->merge.frames > 1)
		return finish_merged(lane);
	if (wirenic_finish_frame(lane, &held->first, &held->flow))
		return -ENOMEM;
	let_go(held, 0);
	return 0;
}

void wirenic_coalesce_drop(struct wirenic_lane *lane, enum wirenic_event why)
{
	struct wirenic_coalescer *held = &lane->coalescer;
	unsigned int i;

	for (i = 0; i < held->merge.frames; i++)
		wirenic_drop_frame(lane->owner, held->first.len, why);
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

static int append(struct wirenic_lane *lane, struct wirenic_frame *frame, unsigned int payload)
{
	struct wirenic_coalescer *held = &lane->coalescer;
	unsigned int done, len;

	if (reserve(lane, payload))
		return -ENOMEM;

	for (done = 0; done < payload; done += len) {
		u8 *to;

		len = payload - done;
		to = claim(held, &len);
		memcpy(to, frame->data + held->merge.header_len + done, len);
	}
	gso_merge_add(&held->merge, frame->data, payload);
	wirenic_buffer_put(&frame->buffer);
	return WIRENIC_HELD;
}

static bool hold(struct wirenic_lane *lane, const struct wirenic_frame *frame)
{
	enum gso_merge_mode mode = lane->features & NETIF_F_LRO ? GSO_MERGE_LRO : GSO_MERGE_EXACT;
	struct wirenic_coalescer *held = &lane->coalescer;

	if (!(lane->features & (NETIF_F_GRO_HW | NETIF_F_LRO)) || !frame->buffer.page ||
	    frame->meta_len ||
	    !gso_merge_begin_by(&held->merge, mode, MERGE_RULES, frame->data, frame->len,
				frame->sum))
		return false;

	held->first = *frame;
	held->flow = lane->packet.flow;
	held->active = true;
	return true;
}

/* Consumes the frame, unless there is no memory. */
int wirenic_coalesce(struct wirenic_lane *lane, struct wirenic_frame *frame)
{
	if (lane->coalescer.active) {
		unsigned int payload = match(&lane->coalescer, frame);

		if (payload)
			return append(lane, frame, payload);
		if (wirenic_coalesce_flush(lane))
			return -ENOMEM;
	}

	if (hold(lane, frame))
		return WIRENIC_HELD;
	return wirenic_finish_frame(lane, frame, &lane->packet.flow);
}

/*
 * The short cut. The engine's last frame was verified and has joined, so those
 * like it would too. Copy only their payload, and count them as if they had.
 */
void wirenic_coalesce_run(struct wirenic_lane *lane)
{
	struct wirenic_coalescer *held = &lane->coalescer;
	struct wirenic_packet *packet = &lane->packet;
	bool fixed_id = packet->request.flags & (GSO_F_FIXED_ID | GSO_F_FIXED_OUTER_ID);
	unsigned int frame_len = packet->cut.frame_len;
	unsigned int payload = frame_len - packet->cut.header_len;
	unsigned int frames = wirenic_wire_run(lane);
	unsigned int left, len;
	enum gso_isa isa;

	if (frames)
		frames = min(frames, gso_merge_room(&held->merge, payload, fixed_id));
	if (!frames || reserve(lane, frames * payload))
		return;

	isa = wirenic_simd_begin(&packet->simd, packet->request.len);
	for (left = frames * payload; left; left -= len) {
		u8 *to;

		len = left;
		to = claim(held, &len);
		gso_cut_payload(&packet->cut, to, len, isa);
	}
	wirenic_simd_end(&packet->simd, isa);

	gso_cut_pass(&packet->cut, frames);
	if (unlikely(packet->cut.failed)) {
		held->stored -= frames * payload;
		wirenic_packet_fail(packet, GSO_MALFORMED);
		return;
	}
	gso_merge_add_run(&held->merge, payload, frames, fixed_id);

	wirenic_packet_count(packet, frames, frames * frame_len, isa);
	wirenic_rx_count(lane, frames, frames * frame_len);
	if (held->first.vlan_proto)
		wirenic_count_rx(lane->stats, WIRENIC_RX_VLAN_STRIPPED_FRAMES, frames);
	lane->budget -= frames;
}
