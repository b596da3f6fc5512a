// SPDX-License-Identifier: GPL-2.0
/*
 * Creating, trimming and destroying a lane's pool of receive buffers.
 *
 * A real NIC needs buffers posted in advance. Here a buffer is allocated as its frame
 * is cut, so it can have the size that the frame needs. There is a page_pool for each
 * page order. Only order-0 pages are divided among frames, because one small skb would
 * otherwise pin a large page.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/vmalloc.h>

#include "core/pool.h"

/* The ring size of ethtool -G rx counts buffers of this size, or pages under XDP. */
#define NOMINAL_BUFFER		SZ_2K
#define UNPRIVILEGED_POOL_BYTES	SZ_256K
#define PAGES_AT_ONCE		256

/* XDP can grow a frame by its headroom and by the rest of its last page. */
#define STAGING_SIZE \
	(WIRENIC_MAX_HEADROOM + ETH_MAX_MTU + WIRENIC_MAX_LINK_HEADER + XDP_PACKET_HEADROOM + \
	 PAGE_SIZE)

/*
 * The page_pool is deliberately not given the NAPI. It would then recycle pages without
 * a lock on the CPU where that NAPI is scheduled, while a sender poll on another CPU
 * allocates from it. wirenic_pool_set_cpu() allows direct recycling instead.
 */
static int wirenic_pool_add_order(struct wirenic_pool *pool, struct net_device *dev,
				  unsigned int order, unsigned long bytes)
{
	struct page_pool_params params = {
		.flags = PP_FLAG_PAGE_FRAG,
		.order = order,
		.nid = NUMA_NO_NODE,
	};
	struct page_pool *pages;

	if (pool->unprivileged)
		bytes = min_t(unsigned long, bytes, UNPRIVILEGED_POOL_BYTES);
	params.pool_size = DIV_ROUND_UP(bytes, PAGE_SIZE << order);
	page_pool_params_set_netdev(&params, dev);
	if (pool->mapped) {
		params.flags |= PP_FLAG_DMA_MAP | PP_FLAG_DMA_SYNC_DEV;
		params.dev = pool->dma;
		params.dma_dir = DMA_FROM_DEVICE;
		params.max_len = PAGE_SIZE << order;
	}

	pages = page_pool_create(&params);
	if (IS_ERR(pages))
		return PTR_ERR(pages);
	pool->pages[order] = pages;
	return 0;
}

static int wirenic_pool_add_large_buffers(struct wirenic_pool *pool, struct net_device *dev,
					  unsigned int ring)
{
	unsigned int order;
	int err = 0;

	pool->staging = __vmalloc(STAGING_SIZE, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!pool->staging)
		return -ENOMEM;
	for (order = 1; order < WIRENIC_PAGE_ORDERS && !err; order++)
		err = wirenic_pool_add_order(pool, dev, order, ring * NOMINAL_BUFFER);
	return err;
}

static int wirenic_pool_register_rxq(struct wirenic_pool *pool, struct napi_struct *napi,
				     unsigned int index)
{
	struct xdp_rxq_info *rxq = &pool->rxq.info;

	return __xdp_rxq_info_reg(rxq, napi->dev, index, napi->napi_id, PAGE_SIZE) ?:
	       xdp_rxq_info_reg_mem_model(rxq, MEM_TYPE_PAGE_POOL, pool->pages[0]);
}

/* Creates a pool for queue @index, which @napi polls. Returns an ERR_PTR() on failure. */
struct wirenic_pool *wirenic_pool_create(struct napi_struct *napi, unsigned int index,
					 const struct wirenic_geometry *geometry)
{
	struct wirenic_pool *pool = kzalloc(sizeof(*pool), GFP_KERNEL_ACCOUNT);
	unsigned long buffer = geometry->xdp ? PAGE_SIZE : NOMINAL_BUFFER;
	struct net_device *dev = napi->dev;
	int err;

	if (!pool)
		return ERR_PTR(-ENOMEM);

	pool->unprivileged = wirenic_is_unprivileged(dev);
	if (pool->unprivileged)
		pool->memcg = get_mem_cgroup_from_mm(current->mm);
	pool->xdp = geometry->xdp;
	/* The pool can outlive its end, and needs the device to sync pages that come back. */
	pool->dma = get_device(geometry->dma);
	/* With swiotlb, an unread socket would hold a bounce buffer for each mapped page. */
	pool->mapped = pool->dma && !wirenic_dma_bounces(pool->dma);

	err = wirenic_pool_add_order(pool, dev, 0, geometry->rx_ring * buffer);
	if (!err && geometry->large)
		err = wirenic_pool_add_large_buffers(pool, dev, geometry->rx_ring);
	if (!err && geometry->xdp)
		err = wirenic_pool_register_rxq(pool, napi, index);
	if (!err)
		return pool;
	wirenic_pool_close(pool);
	wirenic_pool_destroy(pool);
	return ERR_PTR(err);
}

/* Frees what only the lane needed. The page_pools stay, for pages that the stack still holds. */
void wirenic_pool_close(struct wirenic_pool *pool)
{
	if (xdp_rxq_info_is_reg(&pool->rxq.info))
		xdp_rxq_info_unreg(&pool->rxq.info);
	vfree(pool->staging);
	mem_cgroup_put(pool->memcg);
}

void wirenic_pool_destroy(struct wirenic_pool *pool)
{
	unsigned int order;

	for (order = 0; order < WIRENIC_PAGE_ORDERS; order++)
		page_pool_destroy(pool->pages[order]);
	put_device(pool->dma);
	kfree(pool);
}

/* Charges a new page to the pool's cgroup, and not to whichever task the softirq interrupted. */
struct page *wirenic_pool_get_charged(struct wirenic_pool *pool, unsigned int order)
{
	struct mem_cgroup *interrupted = set_active_memcg(pool->memcg);
	struct page *page;

	page = page_pool_alloc_pages(pool->pages[order],
				     GFP_ATOMIC | __GFP_NOWARN | __GFP_ACCOUNT);
	set_active_memcg(interrupted);
	return page;
}

/* Returns how many order-0 pages the pool accounts for, whether cached or in use. */
unsigned long wirenic_pool_pages(const struct wirenic_pool *pool)
{
	unsigned long total = 0;
	unsigned int order;

	for (order = 0; order < WIRENIC_PAGE_ORDERS && pool->pages[order]; order++) {
		const struct page_pool *pages = pool->pages[order];
		int count = READ_ONCE(pages->pages_state_hold_cnt) -
			    atomic_read(&pages->pages_state_release_cnt);

		total += (unsigned long)max(count, 0) << order;
	}
	return total;
}

/* Frees up to PAGES_AT_ONCE cached pages. Returns true if there may be more. */
static bool wirenic_pool_release_cached(struct page_pool *pages)
{
	unsigned int i;

	for (i = 0; i < PAGES_AT_ONCE; i++) {
		struct page *page = NULL;

		if (pages->alloc.count || !__ptr_ring_empty(&pages->ring))
			page = page_pool_dev_alloc_pages(pages);
		if (!page)
			return false;
		/* Older kernels leave the fragment count of a whole page at 0. */
		page_pool_fragment_page(page, 1);
		/* page_pool cannot be told to shrink, but releases a page that has another user. */
		get_page(page);
		page_pool_put_full_page(pages, page, false);
		put_page(page);
	}
	return true;
}

/*
 * Frees some of the pages that are not in use, and returns true if there may be more.
 * BH must be disabled, and unless the pool is retired the caller holds the lane's lock.
 */
bool wirenic_pool_trim(struct wirenic_pool *pool)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(pool->divided); i++)
		for (; pool->divided[i].left; pool->divided[i].left--)
			page_pool_put_full_page(pool->pages[0], pool->divided[i].page, false);

	for (i = 0; i < WIRENIC_PAGE_ORDERS && pool->pages[i]; i++)
		if (wirenic_pool_release_cached(pool->pages[i]))
			return true;
	return false;
}

/*
 * Hands part of a buffer to the device, and returns where the engine must write. If the
 * mapping fails, that is the buffer itself, so that no frame is lost for lack of a
 * bounce buffer.
 */
u8 *wirenic_pool_dma_begin(const struct wirenic_pool *pool, struct wirenic_rx_dma *dma)
{
	unsigned int offset = dma->data - (u8 *)page_address(dma->page);

	if (pool->mapped) {
		dma->address = page_pool_get_dma_addr(dma->page) + offset;
	} else {
		dma->address = dma_map_page_attrs(pool->dma, dma->page, offset, dma->len,
						  DMA_FROM_DEVICE, DMA_ATTR_NO_WARN);
		if (dma_mapping_error(pool->dma, dma->address))
			return dma->data;
	}
	return wirenic_bus_memory(pool->dma, dma->address);
}

/* Hands the buffer back to the CPU. Returns false if it had not been mapped. */
bool wirenic_pool_dma_end(const struct wirenic_pool *pool, const struct wirenic_rx_dma *dma)
{
	unsigned int offset = dma->data - (u8 *)page_address(dma->page);

	if (pool->mapped)
		dma_sync_single_range_for_cpu(pool->dma, dma->address - offset, offset, dma->len,
					      DMA_FROM_DEVICE);
	else if (dma->address != DMA_MAPPING_ERROR)
		dma_unmap_page(pool->dma, dma->address, dma->len, DMA_FROM_DEVICE);
	else
		return false;
	return true;
}
