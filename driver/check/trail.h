/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_TRAIL_H
#define WIRENIC_CHECK_TRAIL_H

#include "check/sight.h"
#include "gso/rules.h"

/* The rules share these. */
#define WIRENIC_TRAIL_EDITS	8

/* The entry to a function, or its return. */
struct wirenic_moment {
	unsigned long function;
	unsigned long caller;
	bool is_return;
	bool takes_skb;
	bool is_tail_call;	/* so @caller is a function, and no return address */
};

/* Where a change was made. struct wirenic_step explains the members. */
struct wirenic_place {
	struct wirenic_moment from, to;
	struct wirenic_moment stack[WIRENIC_CHECK_DEPTH];
	u32 depth;
	u32 prog_id;
	bool exact;
};

/* A change that gave a rule a new error, and has not been undone. */
struct wirenic_edit {
	enum wirenic_rule rule;
	u32 error;
	struct wirenic_place place;
	struct wirenic_skb_state before, after;
	struct wirenic_excerpt bytes;
};

/* What a clone or a copy inherits, apart from the sight and the edits. */
struct wirenic_history {
	struct wirenic_moment inspected;	/* last */
	u32 errors[WIRENIC_RULE_COUNT];
	u32 edit_count;
	u32 overflowed;		/* a bit for each rule that had an edit with no room */
	u16 forgiven_sum;	/* an error of skb->csum that was reported, or that it came with */
	u16 least_gso_size;
	struct gso_claim claim;
	bool is_lro;		/* which by convention has a gso_size and no type */
	bool received;		/* from a wirenic; if not, it matters only if it reaches one */
};

/* All that is remembered of one skb. */
struct wirenic_trail {
	struct hlist_node node;
	refcount_t users;
	/* Protects the rest, and keeps the skb from being freed. Interrupts are off anyway. */
	raw_spinlock_t lock;
	const struct sk_buff *skb;	/* NULL once it is no longer followed */
	unsigned long owner;		/* the context that last passed it to a function */
	struct wirenic_history history;
	struct wirenic_sight sight;
	struct wirenic_edit edits[WIRENIC_TRAIL_EDITS];	/* oldest first */
};

int wirenic_trails_init(void);
void wirenic_trails_exit(void);
bool wirenic_may_have_trail(const struct sk_buff *skb);
/* These need interrupts to be off. Those that return a trail give the caller a reference. */
struct wirenic_trail *wirenic_trail_find(const struct sk_buff *skb);
struct wirenic_trail *wirenic_trail_begin(const struct sk_buff *skb, unsigned long owner,
					  struct wirenic_trail *original);
void wirenic_trail_end(const struct sk_buff *skb);
void wirenic_trail_put(struct wirenic_trail *trail);

#endif /* WIRENIC_CHECK_TRAIL_H */
