/* SPDX-License-Identifier: GPL-2.0 */
/* Storage for the per-queue counters that counter_table.h lists. */
#ifndef WIRENIC_COUNTERS_H
#define WIRENIC_COUNTERS_H

#include <linux/u64_stats_sync.h>

#include "core/mac.h"

enum wirenic_tx_counter {
#define TX_COUNTER(counter, ...) counter,
#include "core/counter_table.h"
	WIRENIC_TX_COUNTERS
};

enum wirenic_rx_counter {
#define RX_COUNTER(counter, ...) counter,
#include "core/counter_table.h"
	WIRENIC_RX_COUNTERS
};

enum wirenic_event {
#define EVENT(counter, ...) counter,
#include "core/counter_table.h"
	WIRENIC_EVENTS
};

/*
 * The ring's lock serializes the writers of the transmit counters, and the lane's lock
 * those of the receive counters. Both sets last as long as the device, so a change of
 * the number of queues loses no counts.
 */
struct wirenic_tx_stats {
	struct u64_stats_sync syncp;
	u64_stats_t counter[WIRENIC_TX_COUNTERS];
};

struct wirenic_rx_stats {
	struct u64_stats_sync syncp;
	u64_stats_t counter[WIRENIC_RX_COUNTERS];
	struct wirenic_mac_stats mac_stats[WIRENIC_MAC_DIRS];
} ____cacheline_aligned_in_smp;

static inline void wirenic_count_rx(struct wirenic_rx_stats *stats, enum wirenic_rx_counter counter,
				    unsigned int amount)
{
	u64_stats_update_begin(&stats->syncp);
	u64_stats_add(&stats->counter[counter], amount);
	u64_stats_update_end(&stats->syncp);
}

static inline void wirenic_count_tx(struct wirenic_tx_stats *stats, enum wirenic_tx_counter counter)
{
	u64_stats_update_begin(&stats->syncp);
	u64_stats_inc(&stats->counter[counter]);
	u64_stats_update_end(&stats->syncp);
}

static inline u64 wirenic_read_counter(const struct u64_stats_sync *syncp,
				       const u64_stats_t *counter)
{
	unsigned int start;
	u64 value;

	do {
		start = u64_stats_fetch_begin(syncp);
		value = u64_stats_read(counter);
	} while (u64_stats_fetch_retry(syncp, start));
	return value;
}

#endif /* WIRENIC_COUNTERS_H */
