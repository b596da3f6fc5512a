/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_BUFFER_H
#define WIRENIC_BUFFER_H

#include <linux/bpf.h>

#include "lane.h"

#define WIRENIC_SHINFO_SIZE	SKB_DATA_ALIGN(sizeof(struct skb_shared_info))
#define WIRENIC_ALIGN_UNIT	(WIRENIC_MAX_RX_ALIGN + 1)
#define WIRENIC_MAX_HEADROOM	(XDP_PACKET_HEADROOM + WIRENIC_MAX_RX_ALIGN)
/* The longest frame that XDP gets in one buffer, at any rx-align. */
#define WIRENIC_XDP_MAX_FRAME	\
	(PAGE_SIZE - WIRENIC_SHINFO_SIZE - XDP_PACKET_HEADROOM - WIRENIC_ALIGN_UNIT)

int wirenic_buffers_alloc(struct wirenic_lane *lane);
void wirenic_buffers_free(struct wirenic_lane *lane);
int wirenic_buffer_get_large(struct wirenic_lane *lane, struct wirenic_buffer *buffer,
			     unsigned int size);
int wirenic_out_of_memory(struct wirenic_lane *lane);

/* For a frame that ends @len bytes into its buffer. */
static inline unsigned int wirenic_buffer_need(unsigned int len)
{
	return ALIGN(len + WIRENIC_SHINFO_SIZE, WIRENIC_ALIGN_UNIT);
}

/*
 * Buffers divide a page evenly, so that their truesize accounts for all of it.
 * Returns 0 if only the staging area will do.
 */
static inline unsigned int wirenic_buffer_size(const struct wirenic_lane *lane, unsigned int len)
{
	unsigned int per_page = lane->page_size / wirenic_buffer_need(len);

	if (!per_page)
		return 0;
	return lane->xdp ? PAGE_SIZE : ALIGN_DOWN(lane->page_size / per_page, WIRENIC_ALIGN_UNIT);
}

/* Bytes from a 64-byte boundary to a frame whose IP header is then at rx-align. */
static inline unsigned int wirenic_skew(const struct wirenic_lane *lane)
{
	return (lane->settings->rx_align - ETH_HLEN) % WIRENIC_ALIGN_UNIT;
}

static inline unsigned int wirenic_headroom(const struct wirenic_lane *lane)
{
	return (lane->xdp ? XDP_PACKET_HEADROOM : ALIGN(NET_SKB_PAD, WIRENIC_ALIGN_UNIT)) +
	       wirenic_skew(lane);
}

/* Asked before each allocation, on behalf of alloc-fail. */
static inline bool wirenic_may_alloc(struct wirenic_lane *lane,
				     const struct wirenic_settings *settings)
{
	return !wirenic_lane_one_in(lane, WIRENIC_DICE_ALLOC, settings->alloc_fail, settings->seed);
}

static inline int wirenic_buffer_get(struct wirenic_lane *lane, struct wirenic_buffer *buffer,
				     unsigned int size)
{
	unsigned int offset = 0;

	if (!wirenic_may_alloc(lane, lane->settings))
		return wirenic_out_of_memory(lane);
	/* XDP can take a page out of the pool for good, so it must not be shared. */
	buffer->page = unlikely(lane->xdp) ? page_pool_dev_alloc_pages(lane->pool) :
					     page_pool_dev_alloc_frag(lane->pool, &offset, size);
	if (unlikely(!buffer->page))
		return wirenic_out_of_memory(lane);
	buffer->start = page_address(buffer->page) + offset;
	buffer->size = size;
	return 0;
}

/* Only by the lane's poll, or with that disabled. */
static inline void wirenic_buffer_put(const struct wirenic_buffer *buffer)
{
	if (buffer->page)
		page_pool_recycle_direct(pp_page_to_nmdesc(buffer->page)->pp, buffer->page);
}

/* Gives @len bytes at @data, and with them the buffer, to @skb. */
static inline void wirenic_buffer_attach(struct sk_buff *skb, const struct wirenic_buffer *buffer,
					 const u8 *data, unsigned int len)
{
	skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, buffer->page,
			data - (u8 *)page_address(buffer->page), len, buffer->size);
	skb_mark_for_recycle(skb);
}

#endif /* WIRENIC_BUFFER_H */
