/* SPDX-License-Identifier: GPL-2.0 */
/* What an Ethernet MAC deals with: classes of frames, PAUSE frames and MAC statistics. */
#ifndef WIRENIC_MAC_H
#define WIRENIC_MAC_H

#include <linux/bitops.h>
#include <linux/if_ether.h>
#include <linux/u64_stats_sync.h>

/* Properties that a packet's frames need counted or treated specially. Most have none. */
enum wirenic_trait {
	WIRENIC_MULTICAST,
	WIRENIC_BROADCAST,
	WIRENIC_CONTROL, /* a MAC control frame */
	WIRENIC_PAUSE, /* always set together with WIRENIC_CONTROL */
	WIRENIC_COUNTED_TRAITS,
	WIRENIC_DISCARDED = WIRENIC_COUNTED_TRAITS, /* a receiver's ntuple rule drops it */
};

/* IEEE 802.3, annex 31B */
struct wirenic_pause_frame {
	struct ethhdr eth;
	__be16 opcode;
	__be16 quanta; /* the length of the pause, in units of 512 bit times */
} __packed;

#define WIRENIC_PAUSE_OPCODE	1

struct wirenic_flow_control {
	bool rx; /* the end stops sending when it receives a PAUSE frame */
	bool tx; /* the end sends PAUSE frames when it is short of memory */
};

#define WIRENIC_SIZE_RANGES	10

/*
 * Returns the histogram bucket for a frame of @octets, which includes the FCS. The
 * first six buckets are RMON's, up to 1518 bytes, and the other four are for jumbo
 * frames.
 */
static inline unsigned int wirenic_size_range(unsigned int octets)
{
	if (octets <= ETH_ZLEN + ETH_FCS_LEN)
		return 0;
	if (octets <= ETH_FRAME_LEN + ETH_FCS_LEN)
		return fls(octets) - 6;
	return min(fls(octets) - 5, WIRENIC_SIZE_RANGES - 1);
}

/*
 * In a pair, only the receiving lane counts a frame. An end's transmit statistics are
 * read from its peer's receive statistics.
 */
enum wirenic_mac_dir {
	WIRENIC_MAC_RX,
	WIRENIC_MAC_RX_TOO_LONG,
	WIRENIC_MAC_TX_LOWER,
	WIRENIC_MAC_DIRS
};

struct wirenic_mac_stats {
	struct u64_stats_sync syncp;
	u64_stats_t octets;
	u64_stats_t by_size[WIRENIC_SIZE_RANGES];
	u64_stats_t by_trait[WIRENIC_COUNTED_TRAITS];
};

/*
 * Counts @frames frames of @len bytes each, padding included. @traits has a bit for
 * each enum wirenic_trait. The caller holds the lane's lock.
 */
static inline void wirenic_count_mac(struct wirenic_mac_stats *stats, unsigned long traits,
				     unsigned int frames, unsigned int len)
{
	unsigned int octets = len + ETH_FCS_LEN, trait;

	u64_stats_update_begin(&stats->syncp);
	u64_stats_add(&stats->octets, frames * octets);
	u64_stats_add(&stats->by_size[wirenic_size_range(octets)], frames);
	if (unlikely(traits))
		for_each_set_bit(trait, &traits, WIRENIC_COUNTED_TRAITS)
			u64_stats_add(&stats->by_trait[trait], frames);
	u64_stats_update_end(&stats->syncp);
}

#endif /* WIRENIC_MAC_H */
