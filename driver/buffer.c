// SPDX-License-Identifier: GPL-2.0
/*
 * Receive buffers. No DMA engine has to find them waiting, so they are taken
 * from the pool as frames are cut.
 */
#include <net/sock.h>

#include "buffer.h"
#include "event.h"
#include "reclaim.h"

#define UNPRIVILEGED_POOL_BYTES	SZ_256K

/* The ring is how many buffers of @size the pool keeps for reuse. */
static struct page_pool *create_pool(struct wirenic_lane *lane, unsigned int order, bool split,
				     unsigned int size)
{
	unsigned int per_page = split ? max_t(unsigned int, (PAGE_SIZE << order) / size, 1) : 1;
	struct page_pool_params params = {
		.flags = split ? PP_FLAG_PAGE_FRAG : 0,
		.order = order,
		.pool_size = DIV_ROUND_UP(lane->ring, per_page),
		.nid = NUMA_NO_NODE,
	};
	struct page_pool *pool;

	/* A pool with a NAPI also keeps pages in a cache whose size cannot be chosen. */
	if (wirenic_is_unprivileged(lane->owner->dev))
		params.pool_size = clamp_t(u32, UNPRIVILEGED_POOL_BYTES >> (PAGE_SHIFT + order), 1,
					   params.pool_size);
	else
		page_pool_params_set_owner(&params, &lane->napi);
	pool = page_pool_create(&params);
	return IS_ERR(pool) ? NULL : pool;
}

int wirenic_buffers_alloc(struct wirenic_lane *lane)
{
	unsigned int largest = wirenic_buffer_need(WIRENIC_MAX_HEADROOM + lane->max_frame);
	unsigned int order = lane->xdp ? 0 : min(get_order(largest), SKB_FRAG_PAGE_ORDER);

	lane->page_size = PAGE_SIZE << order;
	lane->pool = create_pool(lane, order, !lane->xdp, largest);
	lane->large_pool = create_pool(lane, SKB_FRAG_PAGE_ORDER, true, SZ_2K);
	if (!lane->pool || !lane->large_pool)
		return -ENOMEM;

	if (largest <= lane->page_size)
		return 0;
	/* XDP can grow a frame by its headroom and by the rest of its last page. */
	lane->staging = kvmalloc(largest + XDP_PACKET_HEADROOM + PAGE_SIZE, GFP_KERNEL_ACCOUNT);
	return lane->staging ? 0 : -ENOMEM;
}

void wirenic_buffers_free(struct wirenic_lane *lane)
{
	page_pool_destroy(lane->pool);
	page_pool_destroy(lane->large_pool);
	kvfree(lane->staging);
}

/* About @size bytes, or a single page if memory is too fragmented for that. */
int wirenic_buffer_get_large(struct wirenic_lane *lane, struct wirenic_buffer *buffer,
			     unsigned int size)
{
	unsigned int offset;

	size = clamp(roundup_pow_of_two(size), PAGE_SIZE, PAGE_SIZE << SKB_FRAG_PAGE_ORDER);
	buffer->page = NULL;
	if (size > PAGE_SIZE && wirenic_may_alloc(lane, lane->settings))
		buffer->page = page_pool_dev_alloc_frag(lane->large_pool, &offset, size);
	if (!buffer->page)
		return wirenic_buffer_get(lane, buffer, PAGE_SIZE);
	buffer->start = page_address(buffer->page) + offset;
	buffer->size = size;
	return 0;
}

int wirenic_out_of_memory(struct wirenic_lane *lane)
{
	if (wirenic_lane_is_egress(lane))
		wirenic_event(lane->owner, WIRENIC_TX_ALLOC_FAILURES);
	else
		wirenic_count_rx(lane->stats, WIRENIC_RX_ALLOC_FAILURES, 1);
	return -ENOMEM;
}
