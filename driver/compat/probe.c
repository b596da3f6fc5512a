// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out which interfaces this kernel has. Kbuild compiles this file only to collect the errors.
 * probe.awk then writes probed.h, which defines HAVE_X as 1 for each probe of X whose line had no
 * error. So each probe must stay on one line.
 *
 * PROBE() is for an interface that the newest tested kernel has. If a still newer kernel lacks it,
 * the interface has changed again and the fallback for older kernels would be wrong, so the build
 * stops. PROBE_FORM() is for one of several forms of an interface, where a wrong choice could not
 * compile.
 */
#include <kunit/resource.h>
#include <linux/ethtool.h>
#include <linux/filter.h>
#include <linux/shrinker.h>
#include <net/netdev_queues.h>
#include <net/tcp.h>
#include <net/xdp.h>
#include <net/xdp_sock_drv.h>
#if __has_include("net/page_pool/helpers.h")
#include <net/page_pool/helpers.h>
#define page_pool_helpers_h 1
#endif
#if __has_include("net/netdev_lock.h")
#define netdev_lock_h 1
#endif
#if __has_include("net/netdev_rx_queue.h")
#define netdev_rx_queue_h 1
#endif
#if __has_include("net/hotdata.h")
#define net_hotdata_h 1
#endif
#if __has_include("net/gso.h")
#define gso_h 1
#endif
#if __has_include("linux/unaligned.h")
#define unaligned_h 1
#endif
#ifdef CONFIG_ARM64
#include <asm/neon.h>
#endif

#define PROBE(name, ...)	((void)#name, (void)(__VA_ARGS__))
#define PROBE_FORM		PROBE

typedef int xdp_in_place(struct bpf_prog *prog, struct sk_buff *skb);

static void __maybe_unused probe(struct net_device *dev, struct page *page,
				 struct napi_struct *napi)
{
	PROBE(ALLOC_NETDEV_DUMMY, alloc_netdev_dummy);
	PROBE(BPF_NET_CONTEXT, bpf_net_ctx_get_ri);
	PROBE(CONFIGURE_LINK_PORTID, rtnl_configure_link(dev, NULL, 0, NULL));
	PROBE(CSUM_COMPLETE_STAT, offsetof(struct netdev_queue_stats_rx, csum_complete));
	PROBE(DONTFRAG_BIT, INET_FLAGS_DONTFRAG);
	PROBE(ETHTOOL_PUTS, ethtool_puts);
	PROBE(EXTACK_BUFFER, offsetof(struct netlink_ext_ack, _msg_buf));
	PROBE(FIXEDID_INNER, SKB_GSO_TCP_FIXEDID_INNER);
	PROBE(FRAG_FILL, skb_frag_fill_page_desc);
	/* No header shows GRO's rule for CWR. It changed in the series that added this flag. */
	PROBE(GRO_CWR_RUNS, TCP_CONG_NEEDS_ACCECN);
	PROBE(GRO_NODE, napi->gro.bitmask);
	PROBE(GSO_ACCECN, SKB_GSO_TCP_ACCECN);
	PROBE(GSO_IPV4_MAX_SIZE, dev->gso_ipv4_max_size);
	PROBE(HDS_CONFIG, dev->cfg->hds_config);
	PROBE(HDS_THRESH, dev->cfg->hds_thresh);
	PROBE(HRTIMER_SETUP, hrtimer_setup);
	PROBE(HWTSTAMP_OPS, dev->netdev_ops->ndo_hwtstamp_set);
	PROBE(INPUT_XFRM, dev->ethtool_ops->supported_input_xfrm + 0);
	PROBE(KERNEL_TS_INFO, sizeof(struct kernel_ethtool_ts_info));
	PROBE(KUNIT_ACTIONS, kunit_add_action_or_reset);
	PROBE(NAPI_CONFIG, netif_napi_add_config);
	PROBE(NAPI_LOCKED, netif_napi_add_config_locked);
	PROBE(NEWLINK_PARAMS, sizeof(struct rtnl_newlink_params));
	PROBE(PAGE_NMDESC, pp_page_to_nmdesc(page)->pp);
	PROBE(PAGE_POOL_CPUID, offsetof(struct page_pool, cpuid));
	PROBE(PAGE_POOL_NETMEMS, page_pool_dev_alloc_netmems);
	PROBE(PAGE_POOL_OWNER, offsetof(struct page_pool_params, netdev));
	PROBE(PCPU_STAT_TYPE, NETDEV_PCPU_STAT_TSTATS);
	PROBE(QUEUE_NAPI, netif_queue_set_napi);
	PROBE(QUEUE_STATS, offsetof(struct netdev_queue_stats_tx, wake));
	PROBE(RX_RING_COUNT, dev->ethtool_ops->get_rx_ring_count);
	PROBE(RXFH_CONTEXTS, dev->ethtool_ops->rxfh_per_ctx_key + 0);
	PROBE(RXFH_FIELDS, dev->ethtool_ops->get_rxfh_fields);
	PROBE(RXFH_PARAM, sizeof(struct ethtool_rxfh_param));
	PROBE(RXFH_RESIZE, ethtool_rxfh_ctxs_resize);
	PROBE(RXNFC_ADDS, dev->ethtool_ops->cap_rss_rxnfc_adds + 0);
	PROBE(SET_DATA_SPLIT, ETHTOOL_RING_USE_TCP_DATA_SPLIT);
	PROBE(SHRINKER_ALLOC, shrinker_alloc);
	PROBE(TS_STATS, dev->ethtool_ops->get_ts_stats);
	PROBE(TSTAMP_TYPE, SKB_CLOCK_MONOTONIC);
	PROBE(UBUF_INFO_OPS, offsetof(struct ubuf_info, ops));
	PROBE(XDP_FEATURES, dev->xdp_features);
	PROBE(XDP_GENERIC_REPLACES, BUILD_BUG_ON_ZERO(__same_type(do_xdp_generic, xdp_in_place)));
	PROBE(XDP_HINTS, XDP_RSS_L4_TCP);
	PROBE(XDP_VLAN_HINT, dev->xdp_metadata_ops->xmo_rx_vlan_tag);
	PROBE(XSK_MULTI_BUFFER, dev->xdp_zc_max_segs);
	PROBE(XSK_SYNC_WITHOUT_POOL, (&xsk_buff_dma_sync_for_cpu)(NULL));
	PROBE(XSK_TX_METADATA, dev->xsk_tx_metadata_ops);

	PROBE_FORM(ASSIGN_DMA_COHERENT, (&dev_assign_dma_coherent)(&dev->dev, true));
	PROBE_FORM(DMA_COHERENT_FIELD, dev->dev.dma_coherent);
	PROBE_FORM(JUMBO_HEADER, sizeof(struct hop_jumbo_hdr));
	PROBE_FORM(NEON_STATE, (&kernel_neon_begin)(NULL));
	PROBE_FORM(RXQ_NAPI_ID, offsetof(struct xdp_rxq_info, napi_id));
	PROBE_FORM(SNAPSHOT_ID, ktime_get_snapshot_id);
	PROBE_FORM(XSK_TX_DESCS_BOUND, offsetof(struct xsk_buff_pool, tx_descs_nentries));

	/*
	 * The driver cannot test for these headers itself, because sparse has no __has_include().
	 */
	PROBE(GSO_H, gso_h);
	PROBE(NET_HOTDATA_H, net_hotdata_h);
	PROBE(NETDEV_LOCK_H, netdev_lock_h);
	PROBE(NETDEV_RX_QUEUE_H, netdev_rx_queue_h);
	PROBE(PAGE_POOL_HELPERS_H, page_pool_helpers_h);
	PROBE(UNALIGNED_H, unaligned_h);

	/* This must fail. If it seems to pass, the compiler gave up early, and Kbuild stops. */
	PROBE_FORM(THE_IMPOSSIBLE, dev->no_such_field);
}
