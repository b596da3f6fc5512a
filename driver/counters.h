/* SPDX-License-Identifier: GPL-2.0 */
/* Every counter, under the name that ethtool -S shows. The names are ABI. */
#ifndef WIRENIC_COUNTERS_H
#define WIRENIC_COUNTERS_H

#include <linux/u64_stats_sync.h>

/* Kept for each transmit queue. A packet is what the stack sent, a frame what the wire carried. */
enum wirenic_tx_counter {
	WIRENIC_TX_PACKETS,
	WIRENIC_TX_FRAMES,
	WIRENIC_TX_BYTES,
	WIRENIC_TX_TSO_PACKETS,
	WIRENIC_TX_USO_PACKETS,
	WIRENIC_TX_SCTP_GSO_PACKETS,
	WIRENIC_TX_UFO_PACKETS,
	WIRENIC_TX_TUNNEL_GSO_PACKETS,
	WIRENIC_TX_PARTIAL_GSO_PACKETS,
	WIRENIC_TX_GSO_FRAMES,
	WIRENIC_TX_GSO_BYTES,
	WIRENIC_TX_FRAGMENTED_PACKETS,
	WIRENIC_TX_FRAGMENT_FRAMES,
	WIRENIC_TX_CSUM_FRAMES,
	WIRENIC_TX_CSUM_DEFERRED_FRAMES,
	WIRENIC_TX_CRC32C_FRAMES,
	WIRENIC_TX_VLAN_INSERTED_FRAMES,
	WIRENIC_TX_VECTOR_FRAMES,
	WIRENIC_TX_SG_PACKETS,
	WIRENIC_TX_FRAGLIST_PACKETS,
	WIRENIC_TX_QUEUE_WAKES,
	WIRENIC_TX_COUNTERS
};

/* Kept for each receive queue. */
enum wirenic_rx_counter {
	WIRENIC_RX_FRAMES,
	WIRENIC_RX_BYTES,
	WIRENIC_RX_POLLS,
	WIRENIC_RX_PADDED_FRAMES,
	WIRENIC_RX_VLAN_STRIPPED_FRAMES,
	WIRENIC_RX_CSUM_COMPLETE_FRAMES,
	WIRENIC_RX_CSUM_UNNECESSARY_FRAMES,
	WIRENIC_RX_CSUM_NONE_FRAMES,
	WIRENIC_RX_CSUM_BAD_FRAMES,
	WIRENIC_RX_COPYBREAK_FRAMES,
	WIRENIC_RX_GRO_HW_PACKETS,
	WIRENIC_RX_GRO_HW_FRAMES,
	WIRENIC_RX_LRO_PACKETS,
	WIRENIC_RX_LRO_FRAMES,
	WIRENIC_RX_XDP_PASS,
	WIRENIC_RX_XDP_DROP,
	WIRENIC_RX_XDP_TX,
	WIRENIC_RX_XDP_REDIRECT,
	WIRENIC_RX_XDP_ERRORS,
	WIRENIC_RX_ALLOC_FAILURES,
	WIRENIC_RX_COUNTERS
};

/* Rare enough to be atomic, and kept for each end. */
enum wirenic_event {
	/* Packets that did not reach the wire, or not all of them */
	WIRENIC_TX_DROP_NO_CARRIER,
	WIRENIC_TX_DROP_MALFORMED,
	WIRENIC_TX_DROP_CSUM_OFFSET,
	WIRENIC_TX_DROP_GSO_TYPE,
	WIRENIC_TX_DROP_INNER_OFFSET,
	WIRENIC_TX_DROP_BAD_MSS,
	WIRENIC_TX_DROP_TOO_MANY_FRAMES,
	WIRENIC_TX_DROP_UNSUPPORTED,
	WIRENIC_TX_DROP_TOO_BIG,
	WIRENIC_TX_DROP_RING_FULL,
	WIRENIC_TX_DROP_NO_MEMORY,
	WIRENIC_TX_DROP_FLUSHED,
	/* Frames that an uplink's lower device refused */
	WIRENIC_TX_DROP_LOWER,

	/* Frames that were on the wire and are not in rx_frames */
	WIRENIC_RX_DROP_OVERSIZE,
	WIRENIC_RX_DROP_VLAN_FILTER,
	/* Packets from an uplink's lower device that were not taken */
	WIRENIC_RX_DROP_LOWER,
	/* Frames in rx_frames that did not reach the stack */
	WIRENIC_RX_DROP_NO_MEMORY,
	WIRENIC_RX_DROP_FLUSHED,

	/* Packets handed back for the stack to segment or to sum */
	WIRENIC_TX_FALLBACK_HEADERS,
	WIRENIC_TX_FALLBACK_MIN_MSS,
	WIRENIC_TX_FALLBACK_MAX_SIZE,
	WIRENIC_TX_FALLBACK_MAX_FRAGS,
	WIRENIC_TX_FALLBACK_WIRE_MTU,
	WIRENIC_TX_FALLBACK_CSUM,
	WIRENIC_TX_FALLBACK_GSO_TYPE,

	/* In the order of enum wirenic_violation */
	WIRENIC_AUDIT_CSUM_OFFSET,
	WIRENIC_AUDIT_CSUM_SEED,
	WIRENIC_AUDIT_GSO_TYPE,
	WIRENIC_AUDIT_OVER_MTU,
	WIRENIC_AUDIT_INNER_OFFSET,
	WIRENIC_AUDIT_BAD_FRAME,

	WIRENIC_TX_QUEUE_STOPS,
	WIRENIC_TX_SHREDDED,
	WIRENIC_TX_COLLAPSED,
	WIRENIC_TX_ALLOC_FAILURES,
	WIRENIC_TX_XDP_FRAMES,
	WIRENIC_RX_CORRUPTED_FRAMES,
	WIRENIC_RX_LOWER_BYPASSED,
	WIRENIC_RX_LOWER_XDP_CONSUMED,
	WIRENIC_TX_TOO_BIG_REPLIES,
	WIRENIC_EVENTS
};

/* Each has one writer at a time. They last as long as the device, whatever its queues do. */
struct wirenic_tx_stats {
	struct u64_stats_sync syncp;
	u64_stats_t counter[WIRENIC_TX_COUNTERS];
};

struct wirenic_rx_stats {
	struct u64_stats_sync syncp;
	u64_stats_t counter[WIRENIC_RX_COUNTERS];
} ____cacheline_aligned_in_smp;

static inline void wirenic_count_rx(struct wirenic_rx_stats *stats,
				    enum wirenic_rx_counter counter, unsigned int amount)
{
	u64_stats_update_begin(&stats->syncp);
	u64_stats_add(&stats->counter[counter], amount);
	u64_stats_update_end(&stats->syncp);
}

#endif /* WIRENIC_COUNTERS_H */
