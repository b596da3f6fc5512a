/* SPDX-License-Identifier: GPL-2.0 */
/* What probe.bpf.c and the helper tell each other. */
#ifndef WIRENIC_SELFTESTS_PROBE_H
#define WIRENIC_SELFTESTS_PROBE_H

#include <linux/types.h>

struct probe_target {
	__u32 netns;		/* inode number */
	__u32 ifindex;
	__u32 outgoing;		/* skbs on their way to the qdisc, not to the stack */
};

/* One skb. Its bytes from skb->data on follow, if they are needed to check csum. */
struct probe_record {
	__u32 copied;
	__u32 len;
	__u32 data_len;
	__u32 frags;
	__u32 members;		/* of frag_list, up to 64 */
	__u32 piece;		/* bytes in the first frag, or else in the first member */
	__u32 align;		/* skb->data modulo 64 */
	__u32 headroom;
	__u32 ip_summed;
	__u32 csum;
	__u32 csum_level;
	__u32 hash;
	__u32 l4_hash;
	__u32 queue_mapping;
	__u32 mark;
	__u32 gso_size;
	__u32 gso_type;
	__u32 protocol;		/* in network order */
	__u32 priority;
	__u32 owned;		/* by a socket */
	__u32 timed;		/* it has a time of departure */
	__u32 encapsulation;
	/* Offsets from skb->data. */
	__s32 network, transport, csum_start;
	__s32 inner_mac, inner_network, inner_transport;
};

enum { PROBE_CSUM_NONE, PROBE_CSUM_UNNECESSARY, PROBE_CSUM_COMPLETE, PROBE_CSUM_PARTIAL };

#endif /* WIRENIC_SELFTESTS_PROBE_H */
