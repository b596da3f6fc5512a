/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_PACKET_H
#define WIRENIC_PACKET_H

#include "lane.h"

/* The oldest packet that has not begun, or NULL. */
static inline struct sk_buff *wirenic_packet_peek(struct wirenic_lane *lane)
{
	if (!lane->backlog) {
		if (llist_empty(&lane->inbox))
			return NULL;
		atomic_set(&lane->unannounced, 0);
		lane->backlog = llist_reverse_order(llist_del_all(&lane->inbox));
	}
	return llist_entry(lane->backlog, struct sk_buff, ll_node);
}

int wirenic_packet_begin(struct wirenic_lane *lane);
void wirenic_packet_next_member(struct wirenic_packet *packet);
struct sk_buff *wirenic_packet_release(struct wirenic_lane *lane, bool whole);
void wirenic_packet_end(struct wirenic_lane *lane);
void wirenic_packet_drop(struct wirenic_lane *lane, enum wirenic_event why);

static inline void wirenic_packet_count(struct wirenic_packet *packet, unsigned int frames,
					unsigned int bytes, enum gso_isa isa)
{
	packet->frames += frames;
	packet->bytes += bytes;
	if (isa != GSO_ISA_PORTABLE)
		packet->vector_frames += frames;
}

/* The packet will yield no more frames. */
static inline void wirenic_packet_fail(struct wirenic_packet *packet, enum gso_status status)
{
	packet->status = status;
	packet->cut.frame_len = 0;
}

#endif /* WIRENIC_PACKET_H */
