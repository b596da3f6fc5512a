/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What older kernels lack for zero-copy AF_XDP. It is separate from compat.h because few files need
 * the AF_XDP headers.
 */
#ifndef WIRENIC_COMPAT_XSK_H
#define WIRENIC_COMPAT_XSK_H

#include <linux/filter.h>
#include <net/xdp_sock_drv.h>

#include "compat/compat.h"

/*
 * On older kernels, a busy-polling socket copies its NAPI ID from the xdp_rxq_info only once. A new
 * lane has a new ID, so update the sockets too.
 */
static inline void xsk_pool_follow_napi(struct xsk_buff_pool *pool, struct xdp_rxq_info *info,
					const struct napi_struct *napi)
{
#if defined(HAVE_RXQ_NAPI_ID) && defined(CONFIG_NET_RX_BUSY_POLL)
	struct xdp_sock *socket;

	if (info->napi_id == napi->napi_id)
		return;
	WRITE_ONCE(info->napi_id, napi->napi_id);
	list_for_each_entry_rcu(socket, &pool->xsk_tx_list, tx_list)
		WRITE_ONCE(socket->sk.sk_napi_id, napi->napi_id);
#endif
}

/*
 * Most kernels size pool->tx_descs for one socket's ring, but fill it with as many descriptors as
 * the driver asks for. Replace it with an array that holds @count.
 */
static inline int xsk_pool_reserve_tx_descs(struct xsk_buff_pool *pool, unsigned int count)
{
#ifndef HAVE_XSK_TX_DESCS_BOUND
	struct xdp_desc *descs = kvcalloc(count, sizeof(*descs), GFP_KERNEL_ACCOUNT);

	if (!descs)
		return -ENOMEM;
	kvfree(pool->tx_descs);
	pool->tx_descs = descs;
#endif
	return 0;
}

#ifdef HAVE_XSK_SYNC_WITHOUT_POOL
#define xsk_buff_sync_for_cpu(xdp, ...)	xsk_buff_dma_sync_for_cpu(xdp)
#else
#define xsk_buff_sync_for_cpu		xsk_buff_dma_sync_for_cpu
#endif

#ifndef HAVE_XSK_MULTI_BUFFER
#define xsk_is_eop_desc(desc) ((void)(desc), true)
#endif

#ifndef HAVE_BPF_NET_CONTEXT
#define bpf_net_ctx_get_ri() this_cpu_ptr(&bpf_redirect_info)
#endif

#endif /* WIRENIC_COMPAT_XSK_H */
