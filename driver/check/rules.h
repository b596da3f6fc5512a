/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_RULES_H
#define WIRENIC_CHECK_RULES_H

#include "check/trail.h"

/* A call that is in progress, and those that led to it. */
struct wirenic_stack {
	struct wirenic_moment entry;
	struct wirenic_stack *outer;
};

/* The code that has run since an skb was last inspected. */
struct wirenic_stretch {
	struct wirenic_moment end;
	const struct wirenic_stack *stack;
	u32 prog_id;
	bool exact;		/* all of it belongs to the innermost call */
	bool wrote_to_shared;	/* the other clones need not report that again */
	struct wirenic_sight *scratch;
};

void wirenic_rules_reset(void);

/* The trail is locked, and has an skb. */
void wirenic_inspect_first(struct wirenic_trail *trail, struct wirenic_stretch *stretch);
void wirenic_inspect(struct wirenic_trail *trail, struct wirenic_stretch *stretch);
void wirenic_reassembled(struct wirenic_trail *trail);
void wirenic_checkpoint(struct wirenic_trail *trail, u32 roles, bool for_wirenic);

#endif /* WIRENIC_CHECK_RULES_H */
