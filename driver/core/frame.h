/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Frames and batches of frames, as wire/ hands them to rx/ or uplink/. A packet is what
 * the sender posted, and may be far longer than the MTU. A frame is what crosses the
 * wire.
 */
#ifndef WIRENIC_FRAME_H
#define WIRENIC_FRAME_H

#include "core/pool.h"
#include "gso/gso.h"

/*
 * A batch is the frames that a poll cuts from a packet and delivers before it cuts
 * more. They share the cost of claiming the vector registers, and are few enough to be
 * still in the L1 cache when the stack reads them.
 */
#define WIRENIC_BATCH		32
#define WIRENIC_BATCH_BYTES	SZ_16K

/* What the simulated hardware reports about a frame's checksums */
struct wirenic_csum_report {
	u32 sum;
	u8 mode; /* enum wirenic_rx_csum */
	struct gso_verdict verdict;
	bool is_false; /* rx-fault has made the report wrong */
};

/* One received frame. Its bytes are contiguous until rx/layout.c makes an skb of it. */
struct wirenic_frame {
	struct wirenic_buffer buffer;
	u8 *data;
	unsigned int len;
	u32 sum; /* the Internet checksum of all that follows the Ethernet header */
	__be16 vlan_proto; /* of the tag that was stripped; 0 if none was */
	u16 vlan_tci;
	u8 meta_len; /* bytes of XDP metadata in front of data */
	bool has_wire_csum;
	struct wirenic_csum_report wire_csum; /* under xdp-wire-csum, from before the program ran */
};

/* The metadata that all frames of a packet share */
struct wirenic_flow {
	u32 hash;
	enum gso_hash_type hash_type;
	bool has_crc; /* the packet is SCTP or FCoE */
	u8 traits; /* a bit for each enum wirenic_trait */
	ktime_t hardware_time; /* the receive timestamp; 0 if there is none */

	/* On an uplink, the rest preserves what the lower device or its tc filters set. */
	bool from_lower;
	bool for_this_host; /* it was PACKET_HOST, although not for the lower device's address */
	u16 tc_index;
	u32 mark;
	u32 priority;
};

/* The frames that were last cut from a lane's packet. The lane's lock protects them. */
struct wirenic_batch {
	unsigned int next; /* the first frame that has not been consumed; count if all have */
	unsigned int count;
	unsigned int buffer_size; /* of each frame's buffer */
	unsigned int headroom; /* in front of each frame */
	enum wirenic_buffer_kind buffer_kind;
	bool for_xdp; /* the buffers were chosen for an XDP program */
	bool tcp_segments; /* the frames are segments, but not UDP's, with headers of one length */
	struct wirenic_flow flow;
	struct gso_frame frames[WIRENIC_BATCH];
	struct page *pages[WIRENIC_BATCH];

	/* In a burst of XDP frames, each frame is a packet with its own headers and hash. */
	bool is_burst;
	u8 hash_types[WIRENIC_BATCH];
	u32 hashes[WIRENIC_BATCH];
};

/*
 * This assigns each field separately. The compiler would build a whole struct on the
 * stack and copy it with loads of other sizes, which is slow.
 */
static inline void wirenic_batch_read(const struct wirenic_batch *batch, unsigned int index,
				      struct wirenic_frame *frame)
{
	const struct gso_frame *cut = &batch->frames[index];

	frame->buffer.page = batch->pages[index];
	frame->buffer.start = cut->data - batch->headroom;
	frame->buffer.size = batch->buffer_size;
	frame->buffer.kind = batch->buffer_kind;
	frame->data = cut->data;
	frame->len = cut->len;
	frame->sum = cut->sum;
	frame->vlan_proto = 0;
	frame->vlan_tci = 0;
	frame->meta_len = 0;
	frame->has_wire_csum = false;
}

static inline struct wirenic_frame wirenic_batch_frame(const struct wirenic_batch *batch,
						       unsigned int index)
{
	struct wirenic_frame frame;

	wirenic_batch_read(batch, index, &frame);
	return frame;
}

/* Computes the sum of a frame again, after its bytes have changed. */
static inline u32 wirenic_frame_sum(const u8 *data, unsigned int len)
{
	return gso_sum(GSO_ISA_PORTABLE, data + ETH_HLEN, len - ETH_HLEN);
}

#endif /* WIRENIC_FRAME_H */
