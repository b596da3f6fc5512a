// SPDX-License-Identifier: GPL-2.0
/*
 * No DMA engine has to find buffers waiting, so they are taken as frames are
 * cut, each in the size that its frame needs. There is a page pool for each
 * page order, and a page larger than the smallest is never shared: one small
 * skb would pin all of it.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/vmalloc.h>

#include "core/pool.h"

/* The size of buffer in which ethtool -G rx counts, without XDP */
#define NOMINAL_BUFFER		SZ_2K
#define UNPRIVILEGED_POOL_BYTES	SZ_256K
#define PAGES_AT_ONCE		256

/* XDP can grow a frame by its headroom and by the rest of its last page. */
#define STAGING_SIZE \
	(WIRENIC_MAX_HEADROOM + ETH_MAX_MTU + WIRENIC_MAX_LINK_HEADER + XDP_PACKET_HEADROOM + \
	 PAGE_SIZE)

/*
 * The pool is not told of the NAPI. It would recycle pages without a lock on
 * the CPU where that is scheduled, while a sender on another works on the lane.
 * wirenic_pool_set_cpu() takes its place.
 */
static int add_page_pool(struct wirenic_pool *pool, struct net_device *dev, unsigned int order,
			 unsigned long bytes)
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

static int add_large_buffers(struct wirenic_pool *pool, struct net_device *dev, unsigned int ring)
{
	unsigned int order;
	int err = 0;

	pool->staging = __vmalloc(STAGING_SIZE, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!pool->staging)
		return -ENOMEM;
	for (order = 1; order < WIRENIC_PAGE_ORDERS && !err; order++)
		err = add_page_pool(pool, dev, order, ring * NOMINAL_BUFFER);
	return err;
}

static int register_rxq(struct wirenic_pool *pool, struct napi_struct *napi, unsigned int index)
{
	struct xdp_rxq_info *rxq = &pool->rxq.info;

	return __xdp_rxq_info_reg(rxq, napi->dev, index, napi->napi_id, PAGE_SIZE) ?:
	       xdp_rxq_info_reg_mem_model(rxq, MEM_TYPE_PAGE_POOL, pool->pages[0]);
}

/* For queue @index, which @napi polls. */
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
	/* A retired pool can outlive its end, and pages that come back are synced for this. */
	pool->dma = get_device(geometry->dma);
	/* An unread socket would keep the bounce buffer of each page that stayed mapped. */
	pool->mapped = pool->dma && !wirenic_dma_bounces(pool->dma);

	err = add_page_pool(pool, dev, 0, geometry->rx_ring * buffer);
	if (!err && geometry->large)
		err = add_large_buffers(pool, dev, geometry->rx_ring);
	if (!err && geometry->xdp)
		err = register_rxq(pool, napi, index);
	if (!err)
		return pool;
	wirenic_pool_close(pool);
	wirenic_pool_destroy(pool);
	return ERR_PTR(err);
}

/* No more buffers will be taken. Those that the stack holds still come back. */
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

struct page *wirenic_pool_get_charged(struct wirenic_pool *pool, unsigned int order)
{
	struct mem_cgroup *interrupted = set_active_memcg(pool->memcg);
	struct page *page;

	page = page_pool_alloc_pages(pool->pages[order],
				     GFP_ATOMIC | __GFP_NOWARN | __GFP_ACCOUNT);
	set_active_memcg(interrupted);
	return page;
}

/* Those that it keeps for reuse, and those that are in use. */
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

/* Returns true if there may be more. */
static bool release_cached(struct page_pool *pages)
{
	unsigned int i;

	for (i = 0; i < PAGES_AT_ONCE; i++) {
		struct page *page = NULL;

		if (pages->alloc.count || !__ptr_ring_empty(&pages->ring))
			page = page_pool_dev_alloc_pages(pages);
		if (!page)
			return false;
		/* Older pools leave the count of users of a whole page at 0. */
		page_pool_fragment_page(page, 1);
		/* A pool lets go of a page that someone else holds. */
		get_page(page);
		page_pool_put_full_page(pages, page, false);
		put_page(page);
	}
	return true;
}

/* Frees some of the pages that are not in use, with BH off. Returns true if there may be more. */
bool wirenic_pool_trim(struct wirenic_pool *pool)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(pool->divided); i++)
		for (; pool->divided[i].left; pool->divided[i].left--)
			page_pool_put_full_page(pool->pages[0], pool->divided[i].page, false);

	for (i = 0; i < WIRENIC_PAGE_ORDERS && pool->pages[i]; i++)
		if (release_cached(pool->pages[i]))
			return true;
	return false;
}

/*
 * Returns where the device finds the bytes. If they cannot be mapped, that is
 * where the CPU has them: a frame is not lost for want of a bounce buffer.
 */
u8 *wirenic_pool_dma_begin(const struct wirenic_pool *pool, struct wirenic_rx_dma *loan)
{
	unsigned int offset = loan->data - (u8 *)page_address(loan->page);

	if (pool->mapped) {
		loan->address = page_pool_get_dma_addr(loan->page) + offset;
	} else {
		loan->address = dma_map_page_attrs(pool->dma, loan->page, offset, loan->len,
						   DMA_FROM_DEVICE, DMA_ATTR_NO_WARN);
		if (dma_mapping_error(pool->dma, loan->address))
			return loan->data;
	}
	return wirenic_bus_memory(pool->dma, loan->address);
}

/* Shows the CPU what the device wrote. Returns false if the CPU wrote it. */
bool wirenic_pool_dma_end(const struct wirenic_pool *pool, const struct wirenic_rx_dma *loan)
{
	unsigned int offset = loan->data - (u8 *)page_address(loan->page);

	if (pool->mapped)
		dma_sync_single_range_for_cpu(pool->dma, loan->address - offset, offset, loan->len,
					      DMA_FROM_DEVICE);
	else if (loan->address != DMA_MAPPING_ERROR)
		dma_unmap_page(pool->dma, loan->address, loan->len, DMA_FROM_DEVICE);
	else
		return false;
	return true;
}
