/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver is written for the newest kernel, and this file supplies what older ones lack. The
 * HAVE_* macros come from probe.c, which tests for each interface, since distributions backport
 * them.
 */
#ifndef WIRENIC_COMPAT_H
#define WIRENIC_COMPAT_H

#include <linux/ethtool_netlink.h>
#include <linux/filter.h>
#include <linux/ipv6.h>
#include <linux/net_tstamp.h>
#include <linux/netdevice.h>
#include <linux/shrinker.h>
#include <net/gro.h>
#include <net/netdev_queues.h>
#include <net/rtnetlink.h>
#include <net/xdp.h>

#include "compat/probed.h"

#ifdef CONFIG_HIGHMEM
#error "wirenic reads packets through the direct map, so it cannot run with CONFIG_HIGHMEM"
#endif

#ifndef CONFIG_PAGE_POOL
#error "wirenic needs CONFIG_PAGE_POOL, which veth and most NIC drivers select"
#endif

#ifdef HAVE_PAGE_POOL_HELPERS_H
#include <net/page_pool/helpers.h>
#else
#include <net/page_pool.h>
#endif

#ifdef HAVE_NETDEV_LOCK_H
#include <net/netdev_lock.h>
#endif

#ifdef HAVE_NETDEV_RX_QUEUE_H
#include <net/netdev_rx_queue.h>
#endif

#ifdef HAVE_NET_HOTDATA_H
#include <net/hotdata.h>
#define netdev_max_backlog_read()	READ_ONCE(net_hotdata.max_backlog)
#else
#define netdev_max_backlog_read()	READ_ONCE(netdev_max_backlog)
#endif

#ifndef HAVE_PAGE_NMDESC
#define pp_page_to_nmdesc(page) (page)
#endif

/* Older kernels need this flag on a pool whose pages will be split. */
#ifndef PP_FLAG_PAGE_FRAG
#define PP_FLAG_PAGE_FRAG 0
#endif

/* This lets netlink list the pool under its device, on kernels that can. */
static inline void page_pool_params_set_netdev(struct page_pool_params *params,
					       struct net_device *dev)
{
#ifdef HAVE_PAGE_POOL_OWNER
	params->netdev = dev;
#endif
}

/* Lets softirqs on @cpu recycle pages without taking the pool's lock. -1 allows no CPU to. */
static inline void page_pool_set_cpu(struct page_pool *pool, int cpu)
{
#ifdef HAVE_PAGE_POOL_CPUID
	WRITE_ONCE(pool->cpuid, cpu);
#endif
}

/*
 * The kernel's fault injection hooks the netmem allocator. That may be inlined into the page
 * allocator, where the hook would not fire, so call it directly.
 */
static inline struct page *page_pool_dev_alloc_whole(struct page_pool *pool)
{
#ifdef HAVE_PAGE_POOL_NETMEMS
	return netmem_to_page(page_pool_dev_alloc_netmems(pool));
#else
	return page_pool_dev_alloc_pages(pool);
#endif
}

/*
 * The CPU writes our frames, so our device must be declared DMA-coherent. Otherwise a sync for the
 * CPU would invalidate the cache, and discard the frame.
 */
#if defined(HAVE_ASSIGN_DMA_COHERENT)
#elif defined(HAVE_DMA_COHERENT_FIELD)
#define dev_assign_dma_coherent(dev, on)	((dev)->dma_coherent = (on))
#elif defined(CONFIG_ARCH_HAS_SYNC_DMA_FOR_DEVICE) || defined(CONFIG_ARCH_HAS_SYNC_DMA_FOR_CPU) || \
	defined(CONFIG_ARCH_HAS_SYNC_DMA_FOR_CPU_ALL)
#error "wirenic knows no way to declare a device DMA-coherent on this kernel"
#else
/* Every device of this architecture is coherent. */
#define dev_assign_dma_coherent(...)		((void)0)
#endif

#ifndef HAVE_ALLOC_NETDEV_DUMMY
#define alloc_netdev_dummy(priv) alloc_netdev(priv, "dummy#", NET_NAME_UNKNOWN, ether_setup)
#endif

/* Older kernels keep XDP's redirect state per CPU, so there is nothing to set up around a poll. */
#ifndef HAVE_BPF_NET_CONTEXT
struct bpf_net_context {};

#define bpf_net_ctx_set(context)	(context)
#define bpf_net_ctx_clear(context)	((void)(context))
#endif

#ifdef HAVE_GRO_NODE
#define napi_gro_bitmask(napi)	((napi)->gro.bitmask)
#define napi_gro_batch(napi)	(&(napi)->gro)
#else
#define napi_gro_bitmask(napi)	((napi)->gro_bitmask)
#define napi_gro_batch(napi)	(napi)
#endif

static inline bool napi_gro_holds_skbs(const struct napi_struct *napi)
{
	return napi_gro_bitmask(napi) || napi_gro_batch(napi)->rx_count;
}

/*
 * Passes up every skb that GRO holds, as napi_complete_done() does. The core's inline helper for
 * this calls a function that is not exported.
 */
static inline void napi_gro_drain(struct napi_struct *napi)
{
	if (!napi_gro_holds_skbs(napi))
		return;
	napi_gro_flush(napi, false);
	netif_receive_skb_list(&napi_gro_batch(napi)->rx_list);
	INIT_LIST_HEAD(&napi_gro_batch(napi)->rx_list);
	napi_gro_batch(napi)->rx_count = 0;
}

static inline void netif_raise_gso_max_size(struct net_device *dev, unsigned int size)
{
	WRITE_ONCE(dev->gso_max_size, size);
#ifdef HAVE_GSO_IPV4_MAX_SIZE
	WRITE_ONCE(dev->gso_ipv4_max_size, size);
#endif
}

#ifndef HAVE_QUEUE_NAPI
enum netdev_queue_type { NETDEV_QUEUE_TYPE_RX, NETDEV_QUEUE_TYPE_TX };

static inline void netif_queue_set_napi(struct net_device *dev, unsigned int index,
					enum netdev_queue_type type, struct napi_struct *napi)
{
}
#endif

#ifndef HAVE_CONFIGURE_LINK_PORTID
#define rtnl_configure_link(dev, ifm, ...) rtnl_configure_link(dev, ifm)
#endif

#ifndef HAVE_ETHTOOL_PUTS
#define ethtool_puts(data, text) ethtool_sprintf(data, "%.*s", ETH_GSTRING_LEN, text)
#endif

/* Returns room for a message of NETLINK_MAX_FMTMSG_LEN bytes that lasts until the reply. */
#ifdef HAVE_EXTACK_BUFFER
#define netlink_ext_ack_buffer(extack)	((extack)->_msg_buf)
#else
#define NETLINK_MAX_FMTMSG_LEN 80

/*
 * An older extack can only point to a message, and the device may be gone by the time of the reply.
 * That is sent just after RTNL is released, so a few static buffers that take turns are enough.
 */
static inline char *netlink_ext_ack_buffer(struct netlink_ext_ack *extack)
{
	static char buffers[16][NETLINK_MAX_FMTMSG_LEN];
	static unsigned int turn;

	ASSERT_RTNL();
	return buffers[turn++ % ARRAY_SIZE(buffers)];
}
#endif

#ifndef HAVE_FRAG_FILL
static inline void skb_frag_fill_page_desc(skb_frag_t *frag, struct page *page, int off, int size)
{
	__skb_frag_set_page(frag, page);
	skb_frag_off_set(frag, off);
	skb_frag_size_set(frag, size);
}
#endif

#ifdef HAVE_UBUF_INFO_OPS
#define ubuf_info_set_ops(ubuf, o)	((ubuf)->ops = (o))
#else
struct ubuf_info_ops {
	void (*complete)(struct sk_buff *skb, struct ubuf_info *ubuf, bool success);
};

#define ubuf_info_set_ops(ubuf, o)	((ubuf)->callback = (o)->complete)
#endif

#ifndef HAVE_RXFH_PARAM
struct ethtool_rxfh_param {
	u8 hfunc;
	u32 *indir;
	u8 *key;
};
#endif

#ifndef HAVE_RXFH_FIELDS
struct ethtool_rxfh_fields {
	u32 data;
	u32 flow_type;
	u32 rss_context;
};
#endif

/* An older core passes unknown bits on to the driver, so this one works there too. */
#ifndef RXH_IP6_FL
#define RXH_IP6_FL	BIT(9)
#endif

#ifndef HAVE_RXFH_RESIZE
#define ethtool_rxfh_indir_can_resize(...)	false
#define ethtool_rxfh_ctxs_can_resize(...)	(-EOPNOTSUPP)
#define ethtool_rxfh_ctxs_resize(...)		((void)0)
#endif

/*
 * The core keeps its own copy of hds-thresh, and passes it in every later ethtool -G. So that copy
 * has to follow a change that is made through rtnetlink.
 */
static inline void netdev_remember_hds_thresh(struct net_device *dev, u32 thresh)
{
#ifdef HAVE_HDS_THRESH
	dev->cfg->hds_thresh = thresh;
#endif
}

/* Returns the core's copy of tcp-data-split, which it also passes in every later ethtool -G. */
static inline u8 netdev_remembered_data_split(const struct net_device *dev)
{
#ifdef HAVE_HDS_CONFIG
	return dev->cfg->hds_config;
#else
	return ETHTOOL_TCP_DATA_SPLIT_UNKNOWN;
#endif
}

static inline void netdev_forget_data_split(struct net_device *dev)
{
#ifdef HAVE_HDS_CONFIG
	dev->cfg->hds_config = ETHTOOL_TCP_DATA_SPLIT_UNKNOWN;
#endif
}

#ifndef HAVE_HWTSTAMP_OPS
#define kernel_hwtstamp_config hwtstamp_config
#endif

#ifndef HAVE_KERNEL_TS_INFO
#define kernel_ethtool_ts_info ethtool_ts_info
#endif

#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifndef HAVE_NAPI_CONFIG
#define netif_napi_add_config(dev, napi, poll, ...) netif_napi_add(dev, napi, poll)
#endif

/* On older kernels, RTNL alone protects a device's NAPIs. */
#ifndef HAVE_NAPI_LOCKED
#define netdev_lock(...)		ASSERT_RTNL()
#define netdev_unlock(...)		ASSERT_RTNL()
#define netif_napi_add_locked		netif_napi_add
#define netif_napi_add_config_locked	netif_napi_add_config
#define __netif_napi_del_locked		__netif_napi_del
#define napi_enable_locked		napi_enable
#define napi_disable_locked		napi_disable
#endif

#ifdef HAVE_XDP_FEATURES
#define netdev_xdp_features(dev)	((dev)->xdp_features)

static inline void netdev_xdp_features_change(struct net_device *dev)
{
	netdev_lock(dev);
	call_netdevice_notifiers(NETDEV_XDP_FEAT_CHANGE, dev);
	netdev_unlock(dev);
}
#else
#define netdev_xdp_features(...)	0
#define netdev_xdp_features_change(...)	((void)0)
#endif

#ifndef HAVE_NEWLINK_PARAMS
struct rtnl_newlink_params {
	struct net *link_net;
	struct net *peer_net;
	struct nlattr **tb;
	struct nlattr **data;
};

#define rtnl_newlink_link_net(params)	((params)->link_net)
#define rtnl_newlink_peer_net(params)	((params)->peer_net)
#endif

#ifndef HAVE_DONTFRAG_BIT
#define inet6_dontfrag(sk)	(inet6_sk(sk)->dontfrag)
#else
#define inet6_dontfrag(sk)	inet6_test_bit(DONTFRAG, sk)
#endif

#ifndef HAVE_XDP_GENERIC_REPLACES
#define do_xdp_generic(prog, pskb) do_xdp_generic(prog, *(pskb))
#endif

typedef unsigned long shrinker_fn(struct shrinker *shrinker, struct shrink_control *control);

static inline struct shrinker *shrinker_create(const char *name, shrinker_fn *count,
					       shrinker_fn *scan)
{
#ifdef HAVE_SHRINKER_ALLOC
	struct shrinker *shrinker = shrinker_alloc(0, "%s", name);
#else
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);
#endif

	if (!shrinker)
		return NULL;
	shrinker->count_objects = count;
	shrinker->scan_objects = scan;
	/* The objects are cheap to recreate, so reclaim should take them first. */
	shrinker->seeks = 0;
#ifdef HAVE_SHRINKER_ALLOC
	shrinker_register(shrinker);
#else
	if (register_shrinker(shrinker, "%s", name)) {
		kfree(shrinker);
		return NULL;
	}
#endif
	return shrinker;
}

#ifndef HAVE_SHRINKER_ALLOC
static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#endif

#ifndef HAVE_GSO_ACCECN
#define SKB_GSO_TCP_ACCECN	0
#define NETIF_F_GSO_ACCECN	0
#endif

/* Without this flag, SKB_GSO_TCP_FIXEDID concerns the innermost header. */
#ifndef HAVE_FIXEDID_INNER
#define SKB_GSO_TCP_FIXEDID_INNER 0
#endif

/*
 * Call this with BH disabled, to make the pending softirqs run as soon as BH is enabled again.
 * Before Linux 6.5 they are left to ksoftirqd whenever that thread is awake, unless TASKLET_SOFTIRQ
 * is among them. So raise that one too, which is harmless if no tasklet is queued.
 *
 * No probe can detect this behaviour, so the test is for a header that was added in 6.6.
 */
static inline void hurry_softirqs(void)
{
#ifndef HAVE_PAGE_POOL_HELPERS_H
	unsigned long flags;

	if (in_serving_softirq())
		return;
	local_irq_save(flags);
	or_softirq_pending(BIT(TASKLET_SOFTIRQ));
	local_irq_restore(flags);
#endif
}

#endif /* WIRENIC_COMPAT_H */
