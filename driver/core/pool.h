/* SPDX-License-Identifier: GPL-2.0 */
/* Receive buffers, and the pages that they come from. */
#ifndef WIRENIC_POOL_H
#define WIRENIC_POOL_H

#include <linux/bpf.h>

#include "core/dma.h"

#define WIRENIC_SHINFO_SIZE	SKB_DATA_ALIGN(sizeof(struct skb_shared_info))
#define WIRENIC_ALIGN_UNIT	(WIRENIC_MAX_RX_ALIGN + 1)
#define WIRENIC_MAX_HEADROOM	(XDP_PACKET_HEADROOM + WIRENIC_MAX_RX_ALIGN)
/* The longest frame that XDP gets in one buffer, at any rx-align. */
#define WIRENIC_XDP_MAX_FRAME	\
	(PAGE_SIZE - WIRENIC_SHINFO_SIZE - XDP_PACKET_HEADROOM - WIRENIC_ALIGN_UNIT)

struct wirenic_buffer {
	struct page *page; /* NULL for the staging area */
	u8 *start;
	unsigned int size;
};

struct wirenic_pool {
	struct page_pool *pages;
	struct page_pool *large_pages; /* for coalesced payload, and what sockets send */
	u8 *staging; /* for a frame that fits no buffer */
	unsigned int page_size;
	unsigned int max_frame;
	bool xdp;
	struct device *dma; /* that the pages are mapped for; or NULL */

	/* For reclaim.c */
	bool watched;
	bool started;
	unsigned int recent_work;
	kuid_t user; /* invalid if privileged */
	struct napi_struct *napi;
	struct list_head list;
};

/* pool.c */
int wirenic_pool_init(struct wirenic_pool *pool, struct napi_struct *napi, unsigned int ring,
		      unsigned int max_frame, bool xdp, struct device *dma);
void wirenic_pool_destroy(struct wirenic_pool *pool);

/* reclaim.c */
int wirenic_reclaim_init(void);
void wirenic_reclaim_exit(void);
kuid_t wirenic_user_of(const struct net_device *dev);
int wirenic_reclaim_add(struct wirenic_pool *pool);
void wirenic_reclaim_start(struct wirenic_pool *pool);
void wirenic_reclaim_remove(struct wirenic_pool *pool);
void wirenic_reclaim_later(void);

/* By the poll, before it completes */
static inline void wirenic_reclaim_note(struct wirenic_pool *pool, unsigned int work)
{
	pool->recent_work += work;
	if (unlikely(!pool->watched)) {
		WRITE_ONCE(pool->watched, true);
		wirenic_reclaim_later();
	}
}

/* For a frame that ends @len bytes into its buffer. */
static inline unsigned int wirenic_buffer_need(unsigned int len)
{
	return ALIGN(len + WIRENIC_SHINFO_SIZE, WIRENIC_ALIGN_UNIT);
}

/*
 * Buffers divide a page evenly, so that their truesize accounts for all of it.
 * Returns 0 if only the staging area will do.
 */
static inline unsigned int wirenic_buffer_size(const struct wirenic_pool *pool, unsigned int len)
{
	unsigned int per_page = pool->page_size / wirenic_buffer_need(len);

	if (!per_page)
		return 0;
	return pool->xdp ? PAGE_SIZE : ALIGN_DOWN(pool->page_size / per_page, WIRENIC_ALIGN_UNIT);
}

static inline bool wirenic_pool_get(struct wirenic_pool *pool, struct wirenic_buffer *buffer,
				    unsigned int size)
{
	unsigned int offset = 0;

	/* XDP can take a page out of the pool for good, so it must not be shared. */
	if (unlikely(pool->xdp))
		buffer->page = page_pool_dev_alloc_whole(pool->pages);
	else
		buffer->page = page_pool_dev_alloc_frag(pool->pages, &offset, size);
	if (unlikely(!buffer->page))
		return false;
	buffer->start = page_address(buffer->page) + offset;
	buffer->size = size;
	return true;
}

/* Where the device finds the byte of @page that the CPU has at @data */
static inline u8 *wirenic_pool_bus_memory(const struct wirenic_pool *pool, struct page *page,
					  const u8 *data)
{
	return wirenic_bus_memory(pool->dma, page_pool_get_dma_addr(page)) +
	       (data - (u8 *)page_address(page));
}

/* Shows the CPU what the device wrote there. */
static inline void wirenic_pool_sync(const struct wirenic_pool *pool, struct page *page,
				     const u8 *data, unsigned int len)
{
	dma_sync_single_range_for_cpu(pool->dma, page_pool_get_dma_addr(page),
				      data - (u8 *)page_address(page), len,
				      page_pool_get_dma_dir(pool->pages));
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

#endif /* WIRENIC_POOL_H */
