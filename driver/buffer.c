// SPDX-License-Identifier: GPL-2.0
/*
 * Receive buffers. No DMA engine has to find them waiting, so they are taken
 * from the pool as frames are cut, and an idle lane holds none.
 */
#include <net/sock.h>

#include "buffer.h"
#include "event.h"

static unsigned int needed_for(unsigned int len)
{
	return ALIGN(len + WIRENIC_SHINFO_SIZE, WIRENIC_ALIGN_UNIT);
}

int wirenic_buffers_alloc(struct wirenic_lane *lane)
{
	unsigned int largest = needed_for(WIRENIC_MAX_HEADROOM + lane->max_frame);
	struct page_pool_params params = {
		.flags = lane->xdp ? 0 : PP_FLAG_PAGE_FRAG,
		.order = largest <= PAGE_SIZE || lane->xdp ? 0 : SKB_FRAG_PAGE_ORDER,
		.nid = NUMA_NO_NODE,
	};
	struct page_pool *pool;

	lane->page_size = PAGE_SIZE << params.order;
	/* The ring is how many full-sized buffers the pool keeps for reuse. */
	params.pool_size = lane->xdp ? lane->ring :
			   DIV_ROUND_UP(lane->ring, max(lane->page_size / largest, 1U));
	page_pool_params_set_owner(&params, &lane->napi);

	pool = page_pool_create(&params);
	if (IS_ERR(pool))
		return PTR_ERR(pool);
	lane->pool = pool;

	if (largest <= lane->page_size)
		return 0;
	/* XDP can grow a frame by its headroom and by the rest of its last page. */
	lane->staging = kvmalloc(largest + XDP_PACKET_HEADROOM + PAGE_SIZE, GFP_KERNEL_ACCOUNT);
	return lane->staging ? 0 : -ENOMEM;
}

void wirenic_buffers_free(struct wirenic_lane *lane)
{
	page_pool_destroy(lane->pool);
	kvfree(lane->staging);
}

/*
 * For a frame that ends @len bytes into it; 0 if only the staging area will do.
 * Buffers divide a page evenly, so that their truesize accounts for all of it.
 */
unsigned int wirenic_buffer_size(const struct wirenic_lane *lane, unsigned int len)
{
	unsigned int per_page = lane->page_size / needed_for(len);

	if (!per_page)
		return 0;
	return lane->xdp ? PAGE_SIZE : ALIGN_DOWN(lane->page_size / per_page, WIRENIC_ALIGN_UNIT);
}

int wirenic_out_of_memory(struct wirenic_lane *lane)
{
	if (wirenic_lane_is_egress(lane))
		wirenic_event(lane->owner, WIRENIC_TX_ALLOC_FAILURES);
	else
		wirenic_count_rx(lane->stats, WIRENIC_RX_ALLOC_FAILURES, 1);
	return -ENOMEM;
}
