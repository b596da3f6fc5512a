/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_CALLS_H
#define WIRENIC_CHECK_CALLS_H

#include "check/check.h"
#include "check/programs.h"
#include "check/rules.h"

struct wirenic_watch {
	struct wirenic_trail *trail;
	bool is_copy;	/* made during the call, so the caller will watch it too */
};

/* A call to a probed function, which has not returned. */
struct wirenic_call {
	struct wirenic_stack stack;
	unsigned long context;
	unsigned long sp;
	u32 roles;
	bool in_helper;			/* it is probed only for its role, and inspects nothing */
	struct wirenic_runs runs;	/* when its own code last began to run */
	struct wirenic_trail *subject;	/* the skb that its roles concern, if that is followed */
	struct sk_buff **pskb;		/* where that skb's address is, if it was passed so */
	unsigned int count;
	struct wirenic_watch watched[4];
};

/* A softirq borrows a task's stack of calls, but has nothing to do with its skbs. */
static inline unsigned long wirenic_context(void)
{
	return (unsigned long)current | interrupt_context_level();
}

int wirenic_calls_init(wirenic_xmit_t *xmit);
void wirenic_calls_exit(void);
bool wirenic_call_matters(const struct wirenic_check_function *function,
			  const struct wirenic_call *outer, struct pt_regs *regs);

/* These need interrupts to be off. */
bool wirenic_call_enter(struct wirenic_call *call, const struct wirenic_check_function *function,
			struct wirenic_call *outer, struct pt_regs *regs);
void wirenic_call_return(struct wirenic_call *call, struct pt_regs *regs);
void wirenic_call_release(struct wirenic_call *call);

#endif /* WIRENIC_CHECK_CALLS_H */
