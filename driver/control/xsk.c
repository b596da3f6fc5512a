// SPDX-License-Identifier: GPL-2.0
/*
 * Binds AF_XDP buffer pools to queues, for zero-copy mode. Each NAPI poll looks up its queue's pool
 * under RCU, so no lane has to stop for this.
 */
#include "control/control.h"
#include "core/event.h"
#include "core/pool.h"
#include "tx/xsk.h"

#define DMA_ATTRS	(DMA_ATTR_SKIP_CPU_SYNC | DMA_ATTR_WEAK_ORDERING | DMA_ATTR_NO_WARN)

static int wirenic_xsk_register_rxq(struct wirenic_xsk *xsk)
{
	struct xdp_rxq_info *info = &xsk->rxq.info;
	int err;

	err = xdp_rxq_info_reg(info, xsk->owner->dev, xsk->index, 0);
	if (err)
		return err;
	err = xdp_rxq_info_reg_mem_model(info, MEM_TYPE_XSK_BUFF_POOL, NULL);
	if (err)
		xdp_rxq_info_unreg(info);
	return err;
}

/*
 * The core lets an unaligned buffer cross into the next page if their DMA addresses happen to be
 * contiguous. But a DMA sync must stay within one mapping. So if syncs do anything, or are checked,
 * mark no page as contiguous, and the core then treats such a buffer as invalid.
 */
static void wirenic_xsk_forbid_page_crossing(struct xsk_buff_pool *pool, struct device *device)
{
	unsigned int i;

	if (!IS_ENABLED(CONFIG_DMA_API_DEBUG) &&
	    !dma_need_sync(device, pool->dma_pages[0] & ~XSK_NEXT_PG_CONTIG_MASK))
		return;
	for (i = 0; i < pool->dma_pages_cnt; i++)
		pool->dma_pages[i] &= ~XSK_NEXT_PG_CONTIG_MASK;
}

/*
 * The whole UMEM stays mapped, so it can tie up much of the swiotlb, and counts against a quota. A
 * caller that may lock any amount of memory is exempt.
 */
static int wirenic_xsk_reserve_bounce(struct wirenic_xsk *xsk)
{
	unsigned long bytes = xsk->pool->umem->size;

	if (!wirenic_dma_bounces(xsk->device) || capable(CAP_IPC_LOCK))
		return 0;
	if (!wirenic_bounce_reserve(bytes))
		return -EDQUOT;
	xsk->bounce_bytes = bytes;
	return 0;
}

static void wirenic_xsk_free(struct wirenic_xsk *xsk)
{
	wirenic_bounce_release(xsk->bounce_bytes);
	kvfree(xsk);
}

/* If this fails, the core falls back to copy mode, unless the socket asked for XDP_ZEROCOPY. */
int wirenic_xsk_bind(struct wirenic *wn, struct xsk_buff_pool *pool, unsigned int index)
{
	const struct wirenic_judge judge = wirenic_judge(wn, NULL);
	struct wirenic_xsk *xsk;
	struct device *device;
	int err;

	if (judge.config->settings.xdp_lacks & WIRENIC_XDP_LACKS_ZERO_COPY)
		return wirenic_forbid(&judge, -EOPNOTSUPP, "xdp-lacks allows no zero-copy socket");
	err = wirenic_xdp_check_device(&judge, wn->dev->features);
	if (err)
		return err;
	if (!wirenic_dma_usable() || xsk_pool_get_chunk_size(pool) > PAGE_SIZE)
		return -EOPNOTSUPP;
	if (index >= wn->geometry.channels)
		return -EINVAL;
	/*
	 * Zero-copy can pin bounce buffers, and exposes kernel code that otherwise only the owner
	 * of a real NIC can reach. So a capability in a user namespace is not enough.
	 */
	if (!capable(CAP_NET_RAW))
		return -EPERM;

	device = wirenic_dma_device(wn);
	xsk = device ? kvzalloc(sizeof(*xsk), GFP_KERNEL_ACCOUNT) : NULL;
	if (!xsk)
		return -ENOMEM;
	xsk->pool = pool;
	xsk->owner = wn;
	xsk->device = device;
	xsk->index = index;

	err = wirenic_xsk_reserve_bounce(xsk) ?:
	      xsk_pool_reserve_tx_descs(pool, WIRENIC_XSK_BATCH) ?:
	      xsk_pool_dma_map(pool, device, DMA_ATTRS);
	if (err)
		goto err_free;
	err = wirenic_xsk_register_rxq(xsk);
	if (err)
		goto err_unmap;

	/* xsk_pool_get_rx_frame_size() gives the right answer only after the pool is mapped. */
	xsk->max_frame = min_t(u32, xsk_pool_get_rx_frame_size(pool), WIRENIC_PAGE_MAX_FRAME);
	wirenic_xsk_forbid_page_crossing(pool, device);
	xsk_pool_set_rxq_info(pool, &xsk->rxq.info);
	rcu_assign_pointer(wn->xsks[index], xsk);
	return 0;

err_unmap:
	xsk_pool_dma_unmap(pool, DMA_ATTRS);
err_free:
	wirenic_xsk_free(xsk);
	return err;
}

void wirenic_xsk_unbind(struct wirenic *wn, unsigned int index)
{
	struct wirenic_xsk *xsk = rcu_replace_pointer(wn->xsks[index], NULL,
						      lockdep_rtnl_is_held());

	if (!xsk)
		return;
	synchronize_net();

	wirenic_cable_flush_xsk(&wn->tx, xsk);
	if (xsk->unfinished)
		wirenic_drop_frame(wn, wirenic_xsk_slot(xsk, xsk->posted)->packet_len,
				   WIRENIC_TX_DROP_FLUSHED);
	xdp_rxq_info_unreg(&xsk->rxq.info);
	xsk_pool_dma_unmap(xsk->pool, DMA_ATTRS);
	wirenic_xsk_free(xsk);
}

static int wirenic_xsk_check_prog(const struct wirenic *wn)
{
	static const int errors[] = {
		[WIRENIC_XSK_EINVAL] = -EINVAL,
		[WIRENIC_XSK_ENXIO] = -ENXIO,
		[WIRENIC_XSK_ENETDOWN] = -ENETDOWN,
	};

	if (rcu_access_pointer(wn->xdp_prog))
		return 0;
	return errors[wirenic_settings(wn)->xsk_without_prog];
}

/* Schedule NAPI directly, so that the socket does not wait for a deferred interrupt. */
int wirenic_xsk_wakeup(struct net_device *dev, u32 index, u32 flags)
{
	const struct wirenic *wn = netdev_priv(dev);
	struct wirenic_inbox *inbox;
	int err;

	rcu_read_lock_bh();
	inbox = wirenic_xsk_inbox(wn, index);
	err = inbox ? wirenic_xsk_check_prog(wn) : -ENETDOWN;
	if (!err)
		napi_schedule(inbox->napi);
	rcu_read_unlock_bh();
	return err;
}
