/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What "wirenic check" and the module tell each other. The command chooses the functions to probe
 * and names the culprit. The module follows skbs through those functions and records each change
 * that breaks a rule.
 */
#ifndef _UAPI_WIRENIC_CHECK_H
#define _UAPI_WIRENIC_CHECK_H

#include <linux/types.h>

/* What the kernel does in a function, where that matters to the check. */
enum wirenic_role {
	/* Nothing that it calls is probed. An skb is inspected before and after it. */
	WIRENIC_ROLE_HELPER = 1 << 0,
	/* Its skb is on the way out, and is followed from here in case it reaches a wirenic. */
	WIRENIC_ROLE_OUTPUT = 1 << 1,

	/* A checkpoint: its skb's lengths are right, and a complete sum is that of its bytes. */
	WIRENIC_ROLE_CHECKPOINT = 1 << 2,
	/* With CHECKPOINT: a complete sum starts at skb->data. */
	WIRENIC_ROLE_INPUT = 1 << 3,
	/* With CHECKPOINT: the header offsets are set, so the rules that need them hold too. */
	WIRENIC_ROLE_PARSED = 1 << 4,
	/* It runs rules or programs, and its return is a checkpoint. */
	WIRENIC_ROLE_HOOK = 1 << 5,

	/* Its skb is followed no further. */
	WIRENIC_ROLE_CONSUMES = 1 << 6,
	/* The same, unless it is called from a function that REALLOCATES. */
	WIRENIC_ROLE_FREES_DATA = 1 << 7,
	WIRENIC_ROLE_REALLOCATES = 1 << 8,
	/* It returns a clone or a copy of its skb, or leaves one in an indirect argument. */
	WIRENIC_ROLE_COPIES = 1 << 9,
	/* It returns a list of segments of its skb. */
	WIRENIC_ROLE_SEGMENTS = 1 << 10,
	/* It is GRO, which breaks every rule of the skbs that it holds until it flushes them. */
	WIRENIC_ROLE_MERGES = 1 << 11,

	/* It gets a BPF program that was loaded or will be freed, and a PERF_BPF_EVENT_*. */
	WIRENIC_ROLE_ANNOUNCES_PROGRAM = 1 << 12,

	/* A driver gives it a received skb, which is followed from here if that is a wirenic. */
	WIRENIC_ROLE_RECEIVE = 1 << 13,
	/* It adds other skbs, and their sums, to its own. */
	WIRENIC_ROLE_REASSEMBLES = 1 << 14,
	/* GRO hands skbs up through it, so what it calls is probed again. */
	WIRENIC_ROLE_FLUSHES = 1 << 15,
};

enum {
	WIRENIC_CHECK_FUNCTIONS = 65536,	/* probed from the start */
	WIRENIC_CHECK_SKBS = 8192,		/* followed at once */
	WIRENIC_CHECK_PROGRAMS = 4096,		/* BPF programs that can be named */
	WIRENIC_CHECK_FINDINGS = 128,
	WIRENIC_CHECK_STEPS = 4,		/* of one finding */
	WIRENIC_CHECK_DEPTH = 12,		/* calls in a step's stack */
	WIRENIC_CHECK_EXCERPT = 48,		/* bytes */
};

struct wirenic_skb_argument {
	__u8 position;	/* from 1; 0 if there is none */
	__u8 indirect;	/* the argument is a struct sk_buff ** */
};

struct wirenic_check_function {
	__u64 address;
	__u32 roles;	/* enum wirenic_role, which concern skbs[0] */
	struct wirenic_skb_argument skbs[2];
};

/* Each comment says what a finding's @error is. */
enum wirenic_rule {
	/* skb->csum is stale. The sum of the bytes less skb->csum, folded. */
	WIRENIC_RULE_CSUM_COMPLETE,
	/* skb->data moved and skb->csum did not. Where the sum starts, from skb->data; signed. */
	WIRENIC_RULE_CSUM_PULL,
	WIRENIC_RULE_CSUM_PARTIAL,	/* as gso_rule_partial() returns */
	WIRENIC_RULE_CSUM_LEVEL,	/* as gso_rule_level() returns */
	WIRENIC_RULE_GSO_TYPE,		/* as gso_rule_type() returns */
	/* gso_size grew, and the segments exceed the link's MTU. The bytes by which it grew. */
	WIRENIC_RULE_GSO_SIZE,
	WIRENIC_RULE_LENGTHS,		/* enum wirenic_bad_length */
	WIRENIC_RULE_HEADER_OFFSETS,	/* enum wirenic_bad_offset */
	WIRENIC_RULE_SHARED_WRITE,	/* 1 */
	WIRENIC_RULE_COUNT
};

enum wirenic_bad_length {
	WIRENIC_BAD_POINTERS = 1,	/* head, data, tail and end are out of order */
	WIRENIC_BAD_HEADLEN,		/* len - data_len is not tail - data */
	WIRENIC_BAD_DATA_LEN,		/* data_len is not what the frags and the frag_list hold */
	WIRENIC_BAD_PIECE,		/* too many frags, or a piece that is not in memory */
};

/* The header that starts past the packet's end. */
enum wirenic_bad_offset {
	WIRENIC_BAD_MAC_HEADER = 1,
	WIRENIC_BAD_NETWORK_HEADER,
	WIRENIC_BAD_TRANSPORT_HEADER,
	WIRENIC_BAD_INNER_NETWORK_HEADER,
};

#define WIRENIC_UNSET_OFFSET	(-0x7fffffff)

/* The fields of an skb that the rules concern. Offsets count from skb->data. */
struct wirenic_skb_state {
	__u32 len;
	__u32 data_len;
	__u32 headroom;
	__u32 csum;		/* for CHECKSUM_COMPLETE, folded to 16 bits */
	__u32 sum;		/* for CHECKSUM_COMPLETE, what the bytes from skb->data sum to */
	__s32 csum_start;	/* for CHECKSUM_PARTIAL */
	__s32 mac_header;	/* or WIRENIC_UNSET_OFFSET, as are the next three */
	__s32 network_header;
	__s32 transport_header;
	__s32 inner_network_header;
	__u32 gso_type;
	__u16 gso_size;
	__u16 csum_offset;
	__be16 protocol;
	__u8 ip_summed;
	__u8 csum_level;
	__u8 nr_frags;
	__u8 shared;		/* a clone has the same linear part */
	__u8 csum_not_inet;
	__u8 remcsum_offload;
};

/* The same bytes of a packet at two times: from the first that differs, or else from its start. */
struct wirenic_excerpt {
	__s32 offset;		/* from skb->data afterwards */
	__u32 len;		/* 0 if they cannot be compared */
	__u8 before[WIRENIC_CHECK_EXCERPT];
	__u8 after[WIRENIC_CHECK_EXCERPT];
};

struct wirenic_symbol {
	char text[120];		/* "name+0x1c/0x90 [module]", "name" for an entry, or empty */
	__u32 prog_id;		/* of the BPF program that has this address, or 0 */
	char prog_name[16];
	/* Another program may run as a part of this one, by a tail call or as an extension. */
	__u16 prog_jumps;
	__u16 prog_is_jumped_to;	/* or this one as a part of another */
};

/* A moment at which an skb was inspected: the entry to a function, or its return. */
struct wirenic_point {
	struct wirenic_symbol function;	/* empty if the skb had not been seen before */
	struct wirenic_symbol caller;	/* the return address */
	__u16 is_return;
	__u16 takes_skb;		/* as one of its arguments, as far as is known */
};

/* A change, between two inspections, that has a part in a finding. */
struct wirenic_step {
	struct wirenic_point from;
	struct wirenic_point to;
	/*
	 * The probed calls in progress, innermost first. If @exact, the change was made in
	 * stack[0].function, or in something that it called and that is not probed. If not, the skb
	 * was out of sight, as in a queue or in GRO, and these are the calls that led to @to.
	 */
	struct wirenic_point stack[WIRENIC_CHECK_DEPTH];
	__u32 depth;
	__u32 exact;
	__u32 error;	/* the rule's, afterwards */
	/* The only BPF program that ran to its end between the points, if any. It has no text. */
	struct wirenic_symbol program;
	struct wirenic_skb_state before;
	struct wirenic_skb_state after;
	struct wirenic_excerpt bytes;
};

struct wirenic_finding {
	__u64 count;		/* skbs with these steps; the rest is of the first */
	__u32 rule;		/* enum wirenic_rule */
	__u32 error;
	__u32 outgoing;		/* the skb did not come from a wirenic, and was sent to one */
	__u32 netns;		/* inode number; 0 with an empty @dev if the skb had no device */
	char dev[16];
	struct wirenic_point checkpoint;
	struct wirenic_skb_state state;	/* at the checkpoint */
	__u32 network_len;
	__u8 network[128];	/* the packet there, from its network header */
	/* Changes that were undone again are left out. With @more_steps, so are the latest. */
	__u32 step_count;
	__u32 more_steps;
	struct wirenic_step steps[WIRENIC_CHECK_STEPS];
};

struct wirenic_check_totals {
	__u64 received;		/* skbs that a wirenic delivered */
	__u64 sent;		/* skbs that a wirenic was given */
	__u64 functions;	/* that were probed */
	__u64 findings;

	/* A run is complete only if all of these are 0. */
	__u64 lost_skbs;	/* not followed: too many at once, or no memory */
	__u64 lost_calls;	/* not probed: too many in progress, or too many programs */
	__u64 lost_findings;	/* skbs whose finding had no room */
	__u64 lost_modules;	/* loaded meanwhile, and not probed */
};

#endif /* _UAPI_WIRENIC_CHECK_H */
