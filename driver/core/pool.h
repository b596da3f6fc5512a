/* SPDX-License-Identifier: GPL-2.0 */
/* Receive buffers, and the pool of pages from which a lane allocates them. */
#ifndef WIRENIC_POOL_H
#define WIRENIC_POOL_H

#include <linux/bpf.h>

#include "core/dma.h"
#include "core/hints.h"

#define WIRENIC_SHINFO_SIZE	SKB_DATA_ALIGN(sizeof(struct skb_shared_info))
#define WIRENIC_ALIGN_UNIT	(WIRENIC_MAX_RX_ALIGN + 1)
#define WIRENIC_MAX_HEADROOM	(XDP_PACKET_HEADROOM + WIRENIC_MAX_RX_ALIGN)
/* The longest frame that fits in one page with XDP's headroom, whatever rx-align is */
#define WIRENIC_PAGE_MAX_FRAME	\
	(PAGE_SIZE - WIRENIC_SHINFO_SIZE - XDP_PACKET_HEADROOM - WIRENIC_ALIGN_UNIT)
/* What a frame may have beyond the MTU. Only one for a lower device may have the third tag. */
#define WIRENIC_MAX_LINK_HEADER	(ETH_HLEN + 3 * VLAN_HLEN)

/* A buffer is at most 32 KB, or one page. */
#define WIRENIC_PAGE_ORDERS	(PAGE_SHIFT < 15 ? 16 - PAGE_SHIFT : 1)
#define WIRENIC_MAX_PER_PAGE	(PAGE_SIZE / (WIRENIC_SHINFO_SIZE + WIRENIC_ALIGN_UNIT))

/*
 * The staging area is a lane's scratch memory for a frame that cannot get a contiguous
 * buffer. It plays the part of memory inside the NIC, so the frame has to be copied
 * out.
 */
enum wirenic_buffer_kind {
	WIRENIC_BUFFER_PAGE, /* all or part of a page of the pool; an skb can take it over */
	WIRENIC_BUFFER_STAGING, /* the staging area */
	WIRENIC_BUFFER_CHUNK, /* a chunk of a zero-copy socket's UMEM */
};

struct wirenic_buffer {
	struct page *page; /* valid only for WIRENIC_BUFFER_PAGE */
	u8 *start;
	unsigned int size;
	enum wirenic_buffer_kind kind;
};

/*
 * A page that is being handed out as buffers of one size. Equal sizes make the
 * truesizes of its skbs add up to the whole page.
 */
struct wirenic_divided_page {
	struct page *page;
	unsigned int left; /* buffers not yet handed out */
};

/* The owner against whose max_user_queues a pool counts. Only one field is nonzero. */
struct wirenic_tenant {
	uid_t user; /* the creator of the outermost user namespace, so nesting gains nothing */
	unsigned int user_ns; /* that namespace's inode number, if root created it */
	u64 net; /* the network namespace's cookie, if it belongs to init_user_ns */
};

/* One lane's receive memory. The lane's lock protects it. */
struct wirenic_pool {
	struct page_pool *pages[WIRENIC_PAGE_ORDERS]; /* by order; only the first always exists */
	struct mem_cgroup *memcg; /* charged for the pages, or NULL */
	struct device *dma; /* the device that writes the frames, or NULL */
	bool unprivileged; /* the end is in a user namespace */
	bool mapped; /* page_pool keeps the pages mapped for dma */
	bool xdp; /* rxq is registered */
	u8 *staging; /* exists only together with the higher orders */
	struct wirenic_divided_page divided[WIRENIC_MAX_PER_PAGE + 1]; /* by buffers per page */

	/* These belong to reclaim.c, whose pools_lock protects the last three. */
	bool watched; /* the pool may hold pages, so the reclaim work must look at it */
	unsigned int recent_work; /* frames since the reclaim work last did */
	spinlock_t *lock; /* the lane's lock; NULL once the pool is retired */
	struct wirenic_tenant tenant;
	struct list_head list;

	struct wirenic_rxq rxq;
};

struct wirenic_pool *wirenic_pool_create(struct napi_struct *napi, unsigned int index,
					 const struct wirenic_geometry *geometry);
void wirenic_pool_close(struct wirenic_pool *pool);
void wirenic_pool_destroy(struct wirenic_pool *pool);
struct page *wirenic_pool_get_charged(struct wirenic_pool *pool, unsigned int order);
unsigned long wirenic_pool_pages(const struct wirenic_pool *pool);
bool wirenic_pool_trim(struct wirenic_pool *pool);

/*
 * Tells page_pool which CPU holds the lane's lock, or -1 for none. Pages that are freed
 * on that CPU in the meantime can be recycled without a lock.
 */
static inline void wirenic_pool_set_cpu(struct wirenic_pool *pool, int cpu)
{
	unsigned int order;

	page_pool_set_cpu(pool->pages[0], cpu);
	for (order = 1; order < WIRENIC_PAGE_ORDERS && pool->pages[order]; order++)
		page_pool_set_cpu(pool->pages[order], cpu);
}

/* Returns the bytes of buffer needed for @len bytes of headroom and frame. */
static inline unsigned int wirenic_buffer_need(unsigned int len)
{
	return ALIGN(len + WIRENIC_SHINFO_SIZE, WIRENIC_ALIGN_UNIT);
}

/*
 * Returns the smallest size of buffer for @len bytes of headroom and frame, or 0 if the
 * frame needs the staging area. XDP can take a page out of the pool for good, so it
 * always gets a whole order-0 page.
 */
static inline unsigned int wirenic_buffer_size(unsigned int len, bool xdp)
{
	unsigned int need = wirenic_buffer_need(len);

	if (likely(need <= PAGE_SIZE))
		return xdp ? PAGE_SIZE : ALIGN_DOWN((u32)PAGE_SIZE / ((u32)PAGE_SIZE / need),
						    WIRENIC_ALIGN_UNIT);
	return xdp || get_order(need) >= WIRENIC_PAGE_ORDERS ? 0 : roundup_pow_of_two(need);
}

/* Allocates a page that returns to the pool after it has been put @users times. */
static __always_inline struct page *wirenic_pool_get_page(struct wirenic_pool *pool,
							  unsigned int order, unsigned int users)
{
	struct page *page;

	if (order && !pool->pages[order])
		return NULL;
	page = unlikely(pool->memcg) ? wirenic_pool_get_charged(pool, order) :
				       page_pool_dev_alloc_whole(pool->pages[order]);
	if (likely(page))
		page_pool_fragment_page(page, users);
	return page;
}

/* Allocates a buffer of a @size from wirenic_buffer_size(). Returns false if there is no memory. */
static __always_inline bool wirenic_pool_get(struct wirenic_pool *pool,
					     struct wirenic_buffer *buffer, unsigned int size)
{
	unsigned int per_page = (u32)PAGE_SIZE / size;
	struct wirenic_divided_page *divided = &pool->divided[per_page];

	buffer->size = size;
	buffer->kind = WIRENIC_BUFFER_PAGE;
	if (per_page <= 1) {
		buffer->page = wirenic_pool_get_page(pool, per_page ? 0 : get_order(size), 1);
		if (unlikely(!buffer->page))
			return false;
		buffer->start = page_address(buffer->page);
		return true;
	}

	if (!divided->left) {
		divided->page = wirenic_pool_get_page(pool, 0, per_page);
		if (unlikely(!divided->page))
			return false;
		divided->left = per_page;
	}
	buffer->page = divided->page;
	buffer->start = page_address(divided->page) + (per_page - divided->left--) * size;
	return true;
}

static inline void wirenic_buffer_put(const struct wirenic_buffer *buffer)
{
	if (buffer->kind == WIRENIC_BUFFER_PAGE)
		page_pool_recycle_direct(pp_page_to_nmdesc(buffer->page)->pp, buffer->page);
}

/* Adds @len bytes at @data to @skb as a frag. The skb then owns the buffer. */
static inline void wirenic_buffer_attach(struct sk_buff *skb, const struct wirenic_buffer *buffer,
					 const u8 *data, unsigned int len)
{
	skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, buffer->page,
			data - (u8 *)page_address(buffer->page), len, buffer->size);
	skb_mark_for_recycle(skb);
}

/* The part of a receive buffer that the device owns while it writes a frame */
struct wirenic_rx_dma {
	struct page *page;
	u8 *data;
	unsigned int len;
	dma_addr_t address;
};

u8 *wirenic_pool_dma_begin(const struct wirenic_pool *pool, struct wirenic_rx_dma *dma);
bool wirenic_pool_dma_end(const struct wirenic_pool *pool, const struct wirenic_rx_dma *dma);

#endif /* WIRENIC_POOL_H */
