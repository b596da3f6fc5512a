/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LANE_H
#define WIRENIC_LANE_H

#include <linux/hrtimer.h>
#include <linux/jhash.h>
#include <linux/llist.h>

#include "chain.h"
#include "cursor.h"
#include "simd.h"
#include "wirenic.h"

/*
 * A batch is cut under one claim on the vector registers, and then delivered.
 * It is small enough to be still in the first-level cache when the stack reads it.
 */
#define WIRENIC_BATCH		32
#define WIRENIC_BATCH_BYTES	SZ_16K
#define WIRENIC_MERGE_PIECES	DIV_ROUND_UP(U16_MAX, PAGE_SIZE)

/* What was learnt of a packet when it was posted. */
#define WIRENIC_CB(skb)		((struct gso_inspection *)(skb)->cb)

/* What a packet's frames have in common, beside their bytes */
struct wirenic_flow {
	u32 hash;
	enum gso_hash_type hash_type;
	bool sctp;

	/* The rest is what a lower device, or a filter on it, said of the packet. */
	bool from_lower;
	bool for_this_host; /* whatever its address */
	u16 tc_index;
	u32 mark;
	u32 priority;
	ktime_t hardware_time;
};

/* The packet that the engine is cutting. It outlasts a poll if the budget does not. */
struct wirenic_packet {
	struct sk_buff *skb; /* as posted; NULL between packets */
	struct sk_buff *reshaped; /* read in its place, if not NULL */
	const struct sk_buff *member; /* SCTP: the next one to become a frame */
	enum gso_status status;
	unsigned int frames;
	unsigned int vector_frames;
	unsigned int bytes;
	struct wirenic_flow flow;
	struct gso_request request;
	struct gso_source source;
	struct wirenic_cursor cursor;
	struct gso_cut cut;
	struct wirenic_simd simd;
};

struct wirenic_buffer {
	struct page *page; /* NULL for the lane's staging area */
	u8 *start;
	unsigned int size;
};

/* How far a batch's next frame has come, so that it can wait there for memory. */
enum wirenic_stage {
	WIRENIC_ON_WIRE,
	WIRENIC_ADMITTED,
	WIRENIC_PAST_XDP,
};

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

/* Frames that were cut from the current packet and have yet to be taken. */
struct wirenic_batch {
	unsigned int next;
	unsigned int count;
	unsigned int buffer_size;
	unsigned int headroom;
	enum wirenic_stage stage;
	struct wirenic_frame admitted; /* the next frame, once it is past WIRENIC_ON_WIRE */
	struct gso_frame frames[WIRENIC_BATCH];
	struct page *pages[WIRENIC_BATCH];
};

/* A first frame, and the payload of those after it, packed into pieces of a page or more. */
struct wirenic_coalescer {
	bool active;
	struct gso_merge merge;
	struct wirenic_frame first;
	struct wirenic_flow flow;
	unsigned int stored;
	unsigned int capacity;
	unsigned int piece_count;
	struct wirenic_buffer pieces[WIRENIC_MERGE_PIECES];
};

/* Each kind of fault has its own sequence, so that one does not disturb another. */
enum wirenic_dice {
	WIRENIC_DICE_ALLOC,
	WIRENIC_DICE_CORRUPT,
	WIRENIC_DICE_PAD,
	WIRENIC_DICE_SHAPE,
	WIRENIC_DICE
};

/*
 * One strand of the wire: packets go in, and a NAPI poll turns them into
 * frames. A pair's end has one for each receive queue. An uplink has as many
 * again that lead to its lower device.
 */
struct wirenic_lane {
	/* Written by senders */
	struct llist_head inbox;
	atomic_t unannounced; /* packets since the last poll, with rx-usecs */
	atomic_t from_lower; /* packets that no transmit ring accounts for */
	struct hrtimer timer;

	/* Set once */
	struct wirenic *owner ____cacheline_aligned_in_smp;
	struct wirenic *sender; /* NULL if it is a lower device */
	struct wirenic_rx_stats *stats; /* NULL on an egress lane */
	struct page_pool *pool;
	struct page_pool *large_pool; /* for coalesced payload */
	u8 *staging; /* for a frame that fits no buffer */
	unsigned int page_size;
	unsigned int max_frame;
	unsigned int ring;
	unsigned int index;
	bool xdp;

	/* Valid during a poll */
	const struct wirenic_settings *settings; /* the owner's */
	netdev_features_t features;
	struct bpf_prog *prog;
	struct sk_buff *done; /* finished skbs, linked by their next pointers */
	struct sk_buff **done_end;
	int budget;
	bool redirected;

	/* Kept between polls */
	bool starved;
	unsigned long starved_since;
	unsigned long last_failure;
	u32 generation;
	u32 throws[WIRENIC_DICE];
	struct llist_node *backlog; /* taken from the inbox, oldest first */
	struct wirenic_batch batch;
	struct wirenic_packet packet;
	struct wirenic_coalescer coalescer;

	/* For reclaim.c */
	unsigned int recent_work;
	bool watched;
	bool started;
	kuid_t user;
	struct list_head list;

	struct napi_struct napi;
	struct xdp_rxq_info xdp_rxq;
	struct rcu_head rcu;
};

static inline bool wirenic_lane_is_egress(const struct wirenic_lane *lane)
{
	return !lane->stats;
}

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

static inline void wirenic_lane_add_done(struct wirenic_lane *lane, struct sk_buff *skb)
{
	*lane->done_end = skb;
	lane->done_end = &skb->next;
}

/* The same settings and traffic give the same numbers. */
static inline u32 wirenic_lane_throw(struct wirenic_lane *lane, enum wirenic_dice dice, u32 seed)
{
	return jhash_3words(lane->throws[dice]++, dice, lane->index, seed);
}

static inline bool wirenic_lane_one_in(struct wirenic_lane *lane, enum wirenic_dice dice, u32 n,
				       u32 seed)
{
	return unlikely(n) && !reciprocal_scale(wirenic_lane_throw(lane, dice, seed), n);
}

/* A chain of tiny pieces is the work of many frames. The frame's own unit of budget remains. */
static inline void wirenic_lane_charge_pieces(struct wirenic_lane *lane, const struct sk_buff *skb)
{
	lane->budget -= min_t(int, wirenic_chain_count(skb) / MAX_SKB_FRAGS, lane->budget - 1);
}

void wirenic_lane_post(struct wirenic_lane *lane, struct sk_buff *skb);
void wirenic_lane_kick(struct wirenic_lane *lane);
void wirenic_lane_begin_poll(struct wirenic_lane *lane, int budget);
bool wirenic_lane_work(struct wirenic_lane *lane);
int wirenic_lane_poll(struct napi_struct *napi, int budget);
enum hrtimer_restart wirenic_lane_timeout(struct hrtimer *timer);
bool wirenic_lane_is_idle(struct wirenic_lane *lane);
void wirenic_lane_flush(struct wirenic_lane *lane);

#endif /* WIRENIC_LANE_H */
