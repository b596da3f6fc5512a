/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_HINTS_H
#define WIRENIC_HINTS_H

#include <net/xdp.h>

/* The receive descriptor of the frame that a device-bound XDP program is looking at */
struct wirenic_hints {
	u64 time;
	u32 hash;
	u32 hash_type; /* enum xdp_rss_hash_type; 0 for no hash */
	__be16 vlan_proto;
	u16 vlan_tci;
};

/* A program's context leads to its queue, and so to the hints. */
struct wirenic_rxq {
	struct xdp_rxq_info info;
	struct wirenic_hints hints;
};

#endif /* WIRENIC_HINTS_H */
