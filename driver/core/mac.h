/* SPDX-License-Identifier: GPL-2.0 */
/* What an Ethernet MAC knows of frames, counts, and does about flow control. */
#ifndef WIRENIC_MAC_H
#define WIRENIC_MAC_H

#include <linux/bitops.h>
#include <linux/if_ether.h>
#include <linux/u64_stats_sync.h>

/* What sets a packet's frames apart. Most have none of these. */
enum wirenic_trait {
	WIRENIC_MULTICAST,
	WIRENIC_BROADCAST,
	WIRENIC_CONTROL,
	WIRENIC_PAUSE, /* and WIRENIC_CONTROL */
	WIRENIC_COUNTED_TRAITS,
	WIRENIC_DISCARDED = WIRENIC_COUNTED_TRAITS, /* by a rule of the receiver's */
};

/* IEEE 802.3, annex 31B */
struct wirenic_pause_frame {
	struct ethhdr eth;
	__be16 opcode;
	__be16 quanta; /* of 512 bit times */
} __packed;

#define WIRENIC_PAUSE_OPCODE	1

struct wirenic_flow_control {
	bool rx; /* obeys PAUSE frames */
	bool tx; /* sends them */
};

#define WIRENIC_SIZE_RANGES	10

/* RMON's six ranges up to 1518 bytes, and four more. @octets includes the FCS. */
static inline unsigned int wirenic_size_range(unsigned int octets)
{
	if (octets <= ETH_ZLEN + ETH_FCS_LEN)
		return 0;
	if (octets <= ETH_FRAME_LEN + ETH_FCS_LEN)
		return fls(octets) - 6;
	return min(fls(octets) - 5, WIRENIC_SIZE_RANGES - 1);
}

/* A pair's frames are counted once, by the lane that they cross, for both ends. */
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

/* @len is that of each frame, with its padding. @traits has a bit for each enum wirenic_trait. */
static inline void wirenic_count_mac(struct wirenic_mac_stats *tally, unsigned long traits,
				     unsigned int frames, unsigned int len)
{
	unsigned int octets = len + ETH_FCS_LEN, trait;

	u64_stats_update_begin(&tally->syncp);
	u64_stats_add(&tally->octets, frames * octets);
	u64_stats_add(&tally->by_size[wirenic_size_range(octets)], frames);
	if (unlikely(traits))
		for_each_set_bit(trait, &traits, WIRENIC_COUNTED_TRAITS)
			u64_stats_add(&tally->by_trait[trait], frames);
	u64_stats_update_end(&tally->syncp);
}

#endif /* WIRENIC_MAC_H */
