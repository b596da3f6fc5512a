// SPDX-License-Identifier: GPL-2.0
/* No DMA engine has to find buffers waiting, so they are taken as frames are cut. */
#include <net/sock.h>

#include "core/pool.h"

#define UNPRIVILEGED_POOL_BYTES	SZ_256K

/* It keeps @buffers of @size for reuse. */
static struct page_pool *create(const struct wirenic_pool *pool, unsigned int order, bool split,
				unsigned int buffers, unsigned int size, struct device *dma)
{
	unsigned int per_page = split ? max_t(unsigned int, (PAGE_SIZE << order) / size, 1) : 1;
	struct page_pool_params params = {
		.flags = split ? PP_FLAG_PAGE_FRAG : 0,
		.order = order,
		.pool_size = DIV_ROUND_UP(buffers, per_page),
		.nid = NUMA_NO_NODE,
	};
	struct page_pool *pages;

	if (dma) {
		params.flags |= PP_FLAG_DMA_MAP | PP_FLAG_DMA_SYNC_DEV;
		params.dev = dma;
		params.dma_dir = pool->xdp ? DMA_BIDIRECTIONAL : DMA_FROM_DEVICE;
		params.max_len = PAGE_SIZE << order;
	}
	/* One with a NAPI also keeps pages in a cache whose size cannot be chosen. */
	if (uid_valid(pool->user))
		params.pool_size = clamp_t(u32, UNPRIVILEGED_POOL_BYTES >> (PAGE_SHIFT + order), 1,
					   params.pool_size);
	else
		page_pool_params_set_owner(&params, pool->napi);
	pages = page_pool_create(&params);
	return IS_ERR(pages) ? NULL : pages;
}

/* @pool starts as zeros, and is to be destroyed even if this fails. */
int wirenic_pool_init(struct wirenic_pool *pool, struct napi_struct *napi, unsigned int ring,
		      unsigned int max_frame, bool xdp, struct device *dma)
{
	unsigned int largest = wirenic_buffer_need(WIRENIC_MAX_HEADROOM + max_frame);
	unsigned int order = xdp ? 0 : min(get_order(largest), SKB_FRAG_PAGE_ORDER);

	INIT_LIST_HEAD(&pool->list);
	pool->napi = napi;
	pool->user = wirenic_user_of(napi->dev);
	pool->max_frame = max_frame;
	pool->xdp = xdp;
	pool->dma = dma;
	pool->page_size = PAGE_SIZE << order;
	pool->pages = create(pool, order, !xdp, ring, largest, dma);
	pool->large_pages = create(pool, SKB_FRAG_PAGE_ORDER, true, ring, SZ_2K, NULL);
	if (!pool->pages || !pool->large_pages)
		return -ENOMEM;

	if (largest > pool->page_size) {
		/* XDP can grow a frame by its headroom and by the rest of its last page. */
		pool->staging = kvmalloc(largest + XDP_PACKET_HEADROOM + PAGE_SIZE,
					 GFP_KERNEL_ACCOUNT);
		if (!pool->staging)
			return -ENOMEM;
	}
	return wirenic_reclaim_add(pool);
}

void wirenic_pool_destroy(struct wirenic_pool *pool)
{
	wirenic_reclaim_remove(pool);
	page_pool_destroy(pool->pages);
	page_pool_destroy(pool->large_pages);
	kvfree(pool->staging);
}
