/* SPDX-License-Identifier: GPL-2.0 */
/* Frames, as the wire hands them to whoever takes them. */
#ifndef WIRENIC_FRAME_H
#define WIRENIC_FRAME_H

#include "core/pool.h"
#include "gso/gso.h"

/*
 * A batch is cut under one claim on the vector registers, and then delivered.
 * It is small enough to be still in the first-level cache when the stack reads it.
 */
#define WIRENIC_BATCH		32
#define WIRENIC_BATCH_BYTES	SZ_16K

/* A frame is contiguous until it becomes an skb. */
struct wirenic_frame {
	struct wirenic_buffer buffer;
	u8 *data;
	unsigned int len;
	u32 sum; /* from byte 14 on */
	__be16 vlan_proto; /* of a stripped tag */
	u16 vlan_tci;
	u8 meta_len;
};

/* What a packet's frames have in common, beside their bytes */
struct wirenic_flow {
	u32 hash;
	enum gso_hash_type hash_type;
	bool has_crc; /* SCTP or FCoE */
	u8 traits; /* a bit for each enum wirenic_trait */
	ktime_t hardware_time; /* 0 for none */

	/* The rest is what a lower device, or a filter on it, said of the packet. */
	bool from_lower;
	bool for_this_host; /* whatever its address */
	u16 tc_index;
	u32 mark;
	u32 priority;
};

/* Frames that were cut from the current packet and have yet to be taken. */
struct wirenic_batch {
	unsigned int next;
	unsigned int count;
	unsigned int buffer_size;
	unsigned int headroom;
	struct wirenic_flow flow;
	struct gso_frame frames[WIRENIC_BATCH];
	struct page *pages[WIRENIC_BATCH];
};

static inline struct wirenic_frame wirenic_batch_frame(const struct wirenic_batch *batch,
						       unsigned int index)
{
	const struct gso_frame *frame = &batch->frames[index];

	return (struct wirenic_frame){
		.buffer.page = batch->pages[index],
		.buffer.start = frame->data - batch->headroom,
		.buffer.size = batch->buffer_size,
		.data = frame->data,
		.len = frame->len,
		.sum = frame->sum,
	};
}

/* For a frame that has changed since the engine summed it. */
static inline u32 wirenic_frame_sum(const u8 *data, unsigned int len)
{
	return gso_sum(GSO_ISA_PORTABLE, data + ETH_HLEN, len - ETH_HLEN);
}

#endif /* WIRENIC_FRAME_H */
