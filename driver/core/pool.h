/* SPDX-License-Identifier: GPL-2.0 */
/* Receive buffers, and the pages that they come from. */
#ifndef WIRENIC_POOL_H
#define WIRENIC_POOL_H

#include <linux/bpf.h>

#include "core/dma.h"
#include "core/hints.h"

#define WIRENIC_SHINFO_SIZE	SKB_DATA_ALIGN(sizeof(struct skb_shared_info))
#define WIRENIC_ALIGN_UNIT	(WIRENIC_MAX_RX_ALIGN + 1)
#define WIRENIC_MAX_HEADROOM	(XDP_PACKET_HEADROOM + WIRENIC_MAX_RX_ALIGN)
/* The longest frame that fits one page, as XDP wants it, at any rx-align. */
#define WIRENIC_PAGE_MAX_FRAME	\
	(PAGE_SIZE - WIRENIC_SHINFO_SIZE - XDP_PACKET_HEADROOM - WIRENIC_ALIGN_UNIT)
/* What a frame may have beyond the MTU. On its way to a lower device it has a third tag. */
#define WIRENIC_MAX_LINK_HEADER	(ETH_HLEN + 3 * VLAN_HLEN)

/* A buffer is at most 32 KB, or one page. */
#define WIRENIC_PAGE_ORDERS	(PAGE_SHIFT < 15 ? 16 - PAGE_SHIFT : 1)
#define WIRENIC_MAX_PER_PAGE	(PAGE_SIZE / (WIRENIC_SHINFO_SIZE + WIRENIC_ALIGN_UNIT))

enum wirenic_buffer_kind {
	WIRENIC_BUFFER_PAGE, /* of the pool, or a part of one; an skb can take it over */
	WIRENIC_BUFFER_STAGING, /* the NIC's own memory, from which the frame has to be copied */
	WIRENIC_BUFFER_CHUNK, /* a zero-copy socket's */
};

struct wirenic_buffer {
	struct page *page; /* with WIRENIC_BUFFER_PAGE */
	u8 *start;
	unsigned int size;
	enum wirenic_buffer_kind kind;
};

/* A page is divided into buffers of one size, so that their truesize adds up to all of it. */
struct wirenic_divided_page {
	struct page *page;
	unsigned int left;
};

/* Who answers for a pool. Only one of these is not zero. */
struct wirenic_tenant {
	uid_t user; /* who made the outermost user namespace: nesting gains nothing */
	unsigned int user_ns; /* its inode number, if root made it for a container */
	u64 net; /* the cookie of a network namespace that is in no user namespace */
};

/* One lane's memory. It is used under that lane's lock. */
struct wirenic_pool {
	struct page_pool *pages[WIRENIC_PAGE_ORDERS]; /* all but the first may be NULL */
	struct mem_cgroup *memcg; /* that is charged for them; or NULL */
	struct device *dma; /* that writes the frames; or NULL */
	bool unprivileged; /* it is in a user namespace */
	bool mapped; /* the pages stay mapped for it */
	bool xdp; /* rxq is registered */
	u8 *staging; /* for a frame that gets no buffer; present with the larger pages */
	struct wirenic_divided_page divided[WIRENIC_MAX_PER_PAGE + 1]; /* by buffers in a page */

	/* For reclaim.c */
	bool watched;
	unsigned int recent_work;
	spinlock_t *lock; /* the lane's; NULL once the pool is retired */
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

/* The CPU that holds the lane's lock, or -1. What it frees meanwhile is recycled directly. */
static inline void wirenic_pool_set_cpu(struct wirenic_pool *pool, int cpu)
{
	unsigned int order;

	page_pool_set_cpu(pool->pages[0], cpu);
	for (order = 1; order < WIRENIC_PAGE_ORDERS && pool->pages[order]; order++)
		page_pool_set_cpu(pool->pages[order], cpu);
}

/* For a frame that ends @len bytes into its buffer. */
static inline unsigned int wirenic_buffer_need(unsigned int len)
{
	return ALIGN(len + WIRENIC_SHINFO_SIZE, WIRENIC_ALIGN_UNIT);
}

/*
 * The smallest buffer for such a frame, or 0 if only the staging area will do.
 * XDP can take a page out of the pool for good, so it gets single pages, whole.
 */
static inline unsigned int wirenic_buffer_size(unsigned int len, bool xdp)
{
	unsigned int need = wirenic_buffer_need(len);

	if (likely(need <= PAGE_SIZE))
		return xdp ? PAGE_SIZE : ALIGN_DOWN((u32)PAGE_SIZE / ((u32)PAGE_SIZE / need),
						    WIRENIC_ALIGN_UNIT);
	return xdp || get_order(need) >= WIRENIC_PAGE_ORDERS ? 0 : roundup_pow_of_two(need);
}

/* A page that goes back to the pool when @users have let go of it */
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

/* @size is one that wirenic_buffer_size() gives. */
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

/* Gives @len bytes at @data, and with them the buffer, to @skb. */
static inline void wirenic_buffer_attach(struct sk_buff *skb, const struct wirenic_buffer *buffer,
					 const u8 *data, unsigned int len)
{
	skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, buffer->page,
			data - (u8 *)page_address(buffer->page), len, buffer->size);
	skb_mark_for_recycle(skb);
}

/* Bytes of a buffer that are lent to the device while it writes them */
struct wirenic_rx_dma {
	struct page *page;
	u8 *data;
	unsigned int len;
	dma_addr_t address;
};

u8 *wirenic_pool_dma_begin(const struct wirenic_pool *pool, struct wirenic_rx_dma *loan);
bool wirenic_pool_dma_end(const struct wirenic_pool *pool, const struct wirenic_rx_dma *loan);

#endif /* WIRENIC_POOL_H */
