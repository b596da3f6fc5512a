// SPDX-License-Identifier: GPL-2.0
/* Compiled once for each PROBE_X. If that succeeds, probed.h defines HAVE_X. */
#include <linux/netdevice.h>

#ifdef PROBE_PAGE_POOL_HELPERS
#include <net/page_pool/helpers.h>
#endif

#ifdef PROBE_PAGE_POOL_OWNER
#include <net/page_pool/types.h>
struct page_pool_params probe = { .napi = NULL, .netdev = NULL };
#endif

#ifdef PROBE_XDP_FEATURES
#include <net/xdp.h>
void *probe = xdp_features_set_redirect_target;
#endif

#ifdef PROBE_QUEUE_NAPI
void *probe = netif_queue_set_napi;
#endif

#ifdef PROBE_QUEUE_STATS
#include <net/netdev_queues.h>
struct netdev_queue_stats_tx probe = { .wake = 0 };
#endif

#ifdef PROBE_RXFH_PARAM
#include <linux/ethtool.h>
struct ethtool_rxfh_param probe;
#endif

#ifdef PROBE_ETHTOOL_PUTS
#include <linux/ethtool.h>
void *probe = ethtool_puts;
#endif

#ifdef PROBE_SET_DATA_SPLIT
#include <linux/ethtool.h>
int probe = ETHTOOL_RING_USE_TCP_DATA_SPLIT;
#endif

#ifdef PROBE_CONFIGURE_LINK_PORTID
#include <net/rtnetlink.h>
int probe(void);
int probe(void)
{
	return rtnl_configure_link(NULL, NULL, 0, NULL);
}
#endif

#ifdef PROBE_FRAG_FILL
void *probe = skb_frag_fill_page_desc;
#endif

#ifdef PROBE_GSO_IPV4_MAX_SIZE
int probe = offsetof(struct net_device, gso_ipv4_max_size);
#endif

#ifdef PROBE_UBUF_INFO_OPS
struct ubuf_info probe = { .ops = NULL };
#endif
