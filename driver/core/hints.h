/* SPDX-License-Identifier: GPL-2.0 */
/* Storage for the receive metadata that XDP programs read through kfuncs. See rx/hints.c. */
#ifndef WIRENIC_HINTS_H
#define WIRENIC_HINTS_H

#include <net/xdp.h>

/* Describes the frame on which a device-bound XDP program is running. */
struct wirenic_hints {
	u64 time;
	u32 hash;
	u32 hash_type; /* enum xdp_rss_hash_type; 0 for no hash */
	__be16 vlan_proto;
	u16 vlan_tci;
};

/* The kfuncs get only the xdp_buff, so they find the hints through its rxq pointer. */
struct wirenic_rxq {
	struct xdp_rxq_info info;
	struct wirenic_hints hints;
};

#endif /* WIRENIC_HINTS_H */
