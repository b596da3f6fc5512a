// SPDX-License-Identifier: GPL-2.0
/*
 * Sums an end's counters for ethtool -S, for ndo_get_stats64 and for the queue statistics API. A
 * queue keeps its counters while it is not in use, so the totals never go backwards.
 */
#include "control/control.h"
#include "core/event.h"

#define FIRST_RX_STAT		WIRENIC_TX_COUNTERS
#define FIRST_EVENT_STAT	(FIRST_RX_STAT + WIRENIC_RX_COUNTERS)
#define STATS_PER_CHANNEL	4

static const char *const tx_names[WIRENIC_TX_COUNTERS] = {
#define TX_COUNTER(counter, ...) \
	[counter] = __VA_ARGS__,
#include "core/counter_table.h"
};

static const char *const rx_names[WIRENIC_RX_COUNTERS] = {
#define RX_COUNTER(counter, ...) \
	[counter] = __VA_ARGS__,
#include "core/counter_table.h"
};

/* The queues from first up to, but not including, end. */
struct queues {
	const struct wirenic *wn;
	unsigned int first;
	unsigned int end;
};

static struct queues wirenic_one_queue(const struct net_device *dev, unsigned int index)
{
	return (struct queues){ netdev_priv(dev), index, index + 1 };
}

static struct queues wirenic_queues_from(const struct net_device *dev, unsigned int first)
{
	return (struct queues){ netdev_priv(dev), first, wirenic_queue_slots(dev) };
}

static u64 wirenic_sum_tx(struct queues queues, enum wirenic_tx_counter counter)
{
	u64 sum = 0;

	for (; queues.first < queues.end; queues.first++) {
		const struct wirenic_tx_stats *stats = &queues.wn->tx.rings[queues.first].stats;

		sum += wirenic_read_counter(&stats->syncp, &stats->counter[counter]);
	}
	return sum;
}

static u64 wirenic_sum_rx(struct queues queues, enum wirenic_rx_counter counter)
{
	u64 sum = 0;

	for (; queues.first < queues.end; queues.first++) {
		const struct wirenic_rx_stats *stats = &queues.wn->rx_stats[queues.first];

		sum += wirenic_read_counter(&stats->syncp, &stats->counter[counter]);
	}
	return sum;
}

static u64 wirenic_sum_events(const struct wirenic *wn, enum wirenic_event first,
			      enum wirenic_event last)
{
	u64 sum = 0;

	while (first <= last)
		sum += atomic64_read(&wn->events[first++]);
	return sum;
}

/* This is counted before any filter, which the definition of the statistic allows. */
static u64 wirenic_sum_multicast(const struct wirenic *wn)
{
	unsigned int i;
	u64 sum = 0;

	for (i = 0; i < wirenic_queue_slots(wn->dev); i++) {
		const struct wirenic_mac_stats *mac = &wn->rx_stats[i].mac_stats[WIRENIC_MAC_RX];

		sum += wirenic_read_counter(&mac->syncp, &mac->by_trait[WIRENIC_MULTICAST]);
	}
	return sum;
}

void wirenic_get_stats64(struct net_device *dev, struct rtnl_link_stats64 *stats)
{
	const struct wirenic *wn = netdev_priv(dev);
	struct queues all = wirenic_queues_from(dev, 0);

	stats->tx_packets = wirenic_sum_tx(all, WIRENIC_TX_FRAMES);
	stats->tx_bytes = wirenic_sum_tx(all, WIRENIC_TX_BYTES);
	stats->tx_dropped =
		wirenic_sum_events(wn, WIRENIC_TX_DROP_NO_CARRIER, WIRENIC_TX_DROP_LOWER);
	stats->rx_packets = wirenic_sum_rx(all, WIRENIC_RX_FRAMES);
	stats->rx_bytes = wirenic_sum_rx(all, WIRENIC_RX_BYTES);
	stats->multicast = wirenic_sum_multicast(wn);
	/* A lost frame counts as dropped if rx_packets includes it, and as missed if not. */
	stats->rx_missed_errors =
		wirenic_sum_events(wn, WIRENIC_RX_DROP_FILL_RING, WIRENIC_RX_DROP_LOWER);
	stats->rx_dropped =
		wirenic_sum_events(wn, WIRENIC_RX_DROP_NO_MEMORY, WIRENIC_RX_DROP_FLUSHED);
	stats->rx_length_errors = atomic64_read(&wn->events[WIRENIC_RX_DROP_OVERSIZE]);
	stats->rx_errors = stats->rx_length_errors;
	/* The core counts here the packets that bpf_redirect_peer() delivers. */
	if (dev->tstats)
		dev_fetch_sw_netstats(stats, dev->tstats);
}

static unsigned int wirenic_queues_in_use(const struct net_device *dev)
{
	return max(dev->real_num_tx_queues, dev->real_num_rx_queues);
}

const char *wirenic_stats_name(unsigned int index)
{
	if (index < FIRST_RX_STAT)
		return tx_names[index];
	if (index < FIRST_EVENT_STAT)
		return rx_names[index - FIRST_RX_STAT];
	return wirenic_event_name(index - FIRST_EVENT_STAT);
}

u64 wirenic_stats_total(const struct wirenic *wn, unsigned int index)
{
	struct queues all = wirenic_queues_from(wn->dev, 0);

	if (index < FIRST_RX_STAT)
		return wirenic_sum_tx(all, index);
	if (index < FIRST_EVENT_STAT)
		return wirenic_sum_rx(all, index - FIRST_RX_STAT);
	return atomic64_read(&wn->events[index - FIRST_EVENT_STAT]);
}

int wirenic_stats_count(const struct net_device *dev)
{
	return wirenic_is_veth(dev) + WIRENIC_STATS +
	       STATS_PER_CHANNEL * wirenic_queues_in_use(dev);
}

void wirenic_stats_names(const struct net_device *dev, u8 *names)
{
	int i;

	/* As in veth, this comes first: some programs read the first value and ignore its name. */
	if (wirenic_is_veth(dev))
		ethtool_puts(&names, "peer_ifindex");
	for (i = 0; i < WIRENIC_STATS; i++)
		ethtool_puts(&names, wirenic_stats_name(i));
	for (i = 0; i < wirenic_queues_in_use(dev); i++) {
		ethtool_sprintf(&names, "tx_queue_%d_frames", i);
		ethtool_sprintf(&names, "tx_queue_%d_bytes", i);
		ethtool_sprintf(&names, "rx_queue_%d_frames", i);
		ethtool_sprintf(&names, "rx_queue_%d_bytes", i);
	}
}

void wirenic_stats_values(struct net_device *dev, struct ethtool_stats *unused, u64 *values)
{
	const struct wirenic *wn = netdev_priv(dev);
	int i;

	if (wirenic_is_veth(dev))
		*values++ = dev_get_iflink(dev);
	for (i = 0; i < WIRENIC_STATS; i++)
		*values++ = wirenic_stats_total(wn, i);
	for (i = 0; i < wirenic_queues_in_use(dev); i++) {
		*values++ = wirenic_sum_tx(wirenic_one_queue(dev, i), WIRENIC_TX_FRAMES);
		*values++ = wirenic_sum_tx(wirenic_one_queue(dev, i), WIRENIC_TX_BYTES);
		*values++ = wirenic_sum_rx(wirenic_one_queue(dev, i), WIRENIC_RX_FRAMES);
		*values++ = wirenic_sum_rx(wirenic_one_queue(dev, i), WIRENIC_RX_BYTES);
	}
}

#ifdef HAVE_QUEUE_STATS
static void wirenic_fill_rx_stats(struct queues queues, struct netdev_queue_stats_rx *stats)
{
	stats->packets = wirenic_sum_rx(queues, WIRENIC_RX_FRAMES);
	stats->bytes = wirenic_sum_rx(queues, WIRENIC_RX_BYTES);
	stats->alloc_fail = wirenic_sum_rx(queues, WIRENIC_RX_ALLOC_FAILURES);
#ifdef HAVE_CSUM_COMPLETE_STAT
	stats->csum_complete = wirenic_sum_rx(queues, WIRENIC_RX_CSUM_COMPLETE_FRAMES);
#endif
	stats->csum_unnecessary = wirenic_sum_rx(queues, WIRENIC_RX_CSUM_UNNECESSARY_FRAMES);
	stats->csum_none = wirenic_sum_rx(queues, WIRENIC_RX_CSUM_NONE_FRAMES);
	stats->csum_bad = wirenic_sum_rx(queues, WIRENIC_RX_CSUM_BAD_FRAMES);
	stats->hw_gro_packets = wirenic_sum_rx(queues, WIRENIC_RX_GRO_HW_PACKETS);
	stats->hw_gro_wire_packets = wirenic_sum_rx(queues, WIRENIC_RX_GRO_HW_FRAMES);
}

static void wirenic_fill_tx_stats(struct queues queues, struct netdev_queue_stats_tx *stats)
{
	stats->packets = wirenic_sum_tx(queues, WIRENIC_TX_FRAMES);
	stats->bytes = wirenic_sum_tx(queues, WIRENIC_TX_BYTES);
	stats->needs_csum = wirenic_sum_tx(queues, WIRENIC_TX_CSUM_FRAMES);
	stats->hw_gso_packets = wirenic_sum_tx(queues, WIRENIC_TX_TSO_PACKETS) +
				wirenic_sum_tx(queues, WIRENIC_TX_USO_PACKETS) +
				wirenic_sum_tx(queues, WIRENIC_TX_SCTP_GSO_PACKETS) +
				wirenic_sum_tx(queues, WIRENIC_TX_UFO_PACKETS);
	stats->hw_gso_wire_packets = wirenic_sum_tx(queues, WIRENIC_TX_GSO_FRAMES);
	stats->hw_gso_wire_bytes = wirenic_sum_tx(queues, WIRENIC_TX_GSO_BYTES);
	stats->stop = wirenic_sum_tx(queues, WIRENIC_TX_QUEUE_STOPS);
	stats->wake = wirenic_sum_tx(queues, WIRENIC_TX_QUEUE_WAKES);
}

static void wirenic_get_queue_stats_rx(struct net_device *dev, int index,
				       struct netdev_queue_stats_rx *stats)
{
	wirenic_fill_rx_stats(wirenic_one_queue(dev, index), stats);
}

static void wirenic_get_queue_stats_tx(struct net_device *dev, int index,
				       struct netdev_queue_stats_tx *stats)
{
	wirenic_fill_tx_stats(wirenic_one_queue(dev, index), stats);
}

static void wirenic_get_base_stats(struct net_device *dev, struct netdev_queue_stats_rx *rx,
				   struct netdev_queue_stats_tx *tx)
{
	wirenic_fill_rx_stats(wirenic_queues_from(dev, dev->real_num_rx_queues), rx);
	wirenic_fill_tx_stats(wirenic_queues_from(dev, dev->real_num_tx_queues), tx);
}

static const struct netdev_stat_ops stat_ops = {
	.get_queue_stats_rx	= wirenic_get_queue_stats_rx,
	.get_queue_stats_tx	= wirenic_get_queue_stats_tx,
	.get_base_stats		= wirenic_get_base_stats,
};
#endif

void wirenic_stats_setup(struct net_device *dev)
{
#ifdef HAVE_PCPU_STAT_TYPE
	dev->pcpu_stat_type = NETDEV_PCPU_STAT_TSTATS;
#endif
#ifdef HAVE_QUEUE_STATS
	dev->stat_ops = &stat_ops;
#endif
}
