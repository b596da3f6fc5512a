// SPDX-License-Identifier: GPL-2.0
/*
 * What happens at the entry to a probed function and at its return.
 *
 * A call watches the skbs that it was given, those that its caller watches, and the copies that are
 * made meanwhile. They are inspected whenever it calls a probed function and when it returns. So a
 * change that an inspection finds was made by that very call, whatever its arguments are.
 */
#include <linux/perf_event.h>
#include <linux/uaccess.h>

#include "check/calls.h"
#include "check/findings.h"
#include "check/functions.h"

#define OPAQUE_ROLES	(WIRENIC_ROLE_HELPER | WIRENIC_ROLE_MERGES)
#define COPYING_ROLES	(WIRENIC_ROLE_COPIES | WIRENIC_ROLE_SEGMENTS)
#define ADOPTING_ROLES	(WIRENIC_ROLE_RECEIVE | WIRENIC_ROLE_OUTPUT)

static struct wirenic_sight __percpu *scratch;
static wirenic_xmit_t *end_xmit;

static struct wirenic_call *wirenic_outer_call(const struct wirenic_call *call)
{
	struct wirenic_stack *outer = call->stack.outer;

	return outer ? container_of(outer, struct wirenic_call, stack) : NULL;
}

static bool wirenic_is_wirenic(const struct net_device *dev)
{
	return dev && dev->netdev_ops && dev->netdev_ops->ndo_start_xmit == end_xmit;
}

static bool wirenic_watches(const struct wirenic_call *call, const struct wirenic_trail *trail)
{
	unsigned int i;

	for (i = 0; i < call->count; i++)
		if (call->watched[i].trail == trail)
			return true;
	return false;
}

/* Returns false if there is no room. The skb's next change is then known only roughly. */
static bool wirenic_watch(struct wirenic_call *call, struct wirenic_trail *trail, bool is_copy)
{
	if (wirenic_watches(call, trail))
		return true;
	if (call->count == ARRAY_SIZE(call->watched))
		return false;
	refcount_inc(&trail->users);
	call->watched[call->count++] = (struct wirenic_watch){ trail, is_copy };
	return true;
}

static void wirenic_unwatch(struct wirenic_call *call, unsigned int i)
{
	wirenic_trail_put(call->watched[i].trail);
	call->watched[i] = call->watched[--call->count];
}

static void wirenic_play_return(struct wirenic_trail *subject, u32 roles)
{
	if (roles & WIRENIC_ROLE_HOOK)
		wirenic_checkpoint(subject, roles, false);
	if (roles & WIRENIC_ROLE_REASSEMBLES)
		wirenic_reassembled(subject);
}

/* Inspects what @call watches, and lets go of skbs that were freed or passed to another context. */
static void wirenic_inspect_watched(struct wirenic_call *call, struct wirenic_stretch *stretch,
				    struct wirenic_runs runs)
{
	u32 prog_id = wirenic_program_between(call->runs, runs);
	unsigned int i = call->count;

	stretch->exact = prog_id != U32_MAX;
	stretch->prog_id = prog_id;
	while (i--) {
		struct wirenic_trail *trail = call->watched[i].trail;
		bool is_ours;

		raw_spin_lock(&trail->lock);
		is_ours = trail->skb && trail->owner == call->context;
		if (is_ours)
			wirenic_inspect(trail, stretch);
		if (is_ours && stretch->end.is_return && trail == call->subject)
			wirenic_play_return(trail, call->roles);
		raw_spin_unlock(&trail->lock);
		if (!is_ours)
			wirenic_unwatch(call, i);
	}
	stretch->exact = false;
}

static __always_inline const struct sk_buff *wirenic_argument(struct pt_regs *regs,
							      struct wirenic_skb_argument argument)
{
	void *value;

	if (!argument.position)
		return NULL;
	value = (void *)regs_get_kernel_argument(regs, argument.position - 1);
	if (argument.indirect && copy_from_kernel_nofault(&value, value, sizeof(value)))
		return NULL;
	return value;
}

static struct wirenic_trail *wirenic_adopt(const struct sk_buff *skb, u32 roles,
					   struct wirenic_stretch *stretch)
{
	bool received = roles & WIRENIC_ROLE_RECEIVE;
	struct wirenic_trail *trail;

	if (received && !wirenic_is_wirenic(skb->dev))
		return NULL;
	if (received)
		wirenic_check_count(received);

	trail = wirenic_trail_begin(skb, wirenic_context(), NULL);
	if (!trail) {
		wirenic_check_count(lost_skbs);
		return NULL;
	}
	raw_spin_lock(&trail->lock);
	trail->history.received = received;
	wirenic_inspect_first(trail, stretch);
	raw_spin_unlock(&trail->lock);
	return trail;
}

/*
 * Has @call watch an skb that it was given, and plays the function's @roles. @inspected is the call
 * whose skbs have just been inspected, if any. Returns the trail, if the skb is followed.
 */
static struct wirenic_trail *wirenic_take(struct wirenic_call *call, const struct sk_buff *skb,
					  u32 roles, const struct wirenic_call *inspected,
					  struct wirenic_stretch *stretch)
{
	struct wirenic_trail *trail = skb ? wirenic_trail_find(skb) : NULL;
	bool is_fresh = trail && inspected && wirenic_watches(inspected, trail);

	/* An uplink passes on some skbs of its lower device, which may have been sent from here. */
	if (trail && roles & WIRENIC_ROLE_RECEIVE && !trail->history.received &&
	    wirenic_is_wirenic(skb->dev)) {
		wirenic_trail_end(skb);
		wirenic_trail_put(trail);
		trail = NULL;
	}
	if (skb && !trail && roles & ADOPTING_ROLES) {
		trail = wirenic_adopt(skb, roles, stretch);
		is_fresh = true;
	}
	if (!trail)
		return NULL;

	raw_spin_lock(&trail->lock);
	trail->owner = call->context;
	if (trail->skb && !is_fresh)
		wirenic_inspect(trail, stretch);
	if (trail->skb && roles & WIRENIC_ROLE_CHECKPOINT)
		wirenic_checkpoint(trail, roles,
				   (roles & (WIRENIC_ROLE_PARSED | WIRENIC_ROLE_INPUT)) ==
				   WIRENIC_ROLE_PARSED && wirenic_is_wirenic(skb->dev));
	raw_spin_unlock(&trail->lock);

	if (roles & WIRENIC_ROLE_CONSUMES)
		wirenic_trail_end(skb);
	else if (!(roles & WIRENIC_ROLE_MERGES))
		wirenic_watch(call, trail, false);
	return trail;
}

/* Another CPU that still watches the skb must not read it while a helper frees its head. */
static struct wirenic_trail *wirenic_take_unseen(const struct sk_buff *skb, unsigned long context)
{
	struct wirenic_trail *trail = wirenic_trail_find(skb);

	if (trail) {
		raw_spin_lock(&trail->lock);
		trail->owner = context;
		raw_spin_unlock(&trail->lock);
	}
	return trail;
}

/* An skb that the inner call does not watch could change unseen, so the outer one gives it up. */
static void wirenic_inherit(struct wirenic_call *call, struct wirenic_call *outer)
{
	unsigned int i = outer->count;

	while (i--) {
		struct wirenic_trail *trail = outer->watched[i].trail;

		if (call->roles & WIRENIC_ROLE_MERGES || !READ_ONCE(trail->skb) ||
		    !wirenic_watch(call, trail, false))
			wirenic_unwatch(outer, i);
	}
}

void wirenic_call_release(struct wirenic_call *call)
{
	while (call->count)
		wirenic_unwatch(call, 0);
	if (call->subject)
		wirenic_trail_put(call->subject);
}

static void wirenic_take_arguments(struct wirenic_call *call,
				   const struct wirenic_check_function *function,
				   struct wirenic_call *outer, struct pt_regs *regs)
{
	const struct sk_buff *skb = wirenic_argument(regs, function->skbs[0]);
	const struct sk_buff *other = wirenic_argument(regs, function->skbs[1]);
	struct wirenic_call *watcher = outer && !(outer->roles & OPAQUE_ROLES) ? outer : NULL;
	struct wirenic_stretch stretch = { .end = call->stack.entry, .stack = call->stack.outer,
					   .scratch = this_cpu_ptr(scratch) };
	struct wirenic_trail *second;

	if (function->skbs[0].indirect)
		call->pskb = (void *)regs_get_kernel_argument(regs, function->skbs[0].position - 1);
	call->in_helper = outer != watcher && call->roles & WIRENIC_ROLE_HELPER;
	if (call->in_helper) {
		call->subject = wirenic_take_unseen(skb, call->context);
		return;
	}

	if (watcher)
		wirenic_inspect_watched(watcher, &stretch, call->runs);
	call->subject = wirenic_take(call, skb, call->roles, watcher, &stretch);
	second = other ? wirenic_take(call, other, 0, watcher, &stretch) : NULL;
	if (second)
		wirenic_trail_put(second);
	if (watcher)
		wirenic_inherit(call, watcher);
}

static void wirenic_note_program(struct pt_regs *regs)
{
	const struct bpf_prog *prog = (void *)regs_get_kernel_argument(regs, 0);

	if ((u32)regs_get_kernel_argument(regs, 1) != PERF_BPF_EVENT_PROG_LOAD)
		wirenic_program_remove(prog);
	else if (!wirenic_program_add(prog))
		wirenic_check_count(lost_calls);
}

static void wirenic_note_free(const struct sk_buff *skb, const struct wirenic_call *outer)
{
	if (!outer || !(outer->roles & WIRENIC_ROLE_REALLOCATES) || !outer->subject ||
	    READ_ONCE(outer->subject->skb) != skb)
		wirenic_trail_end(skb);
}

/*
 * @call has only its entry so far. If this returns true, the caller must see to either
 * wirenic_call_return() or wirenic_call_release().
 */
bool wirenic_call_enter(struct wirenic_call *call, const struct wirenic_check_function *function,
			struct wirenic_call *outer, struct pt_regs *regs)
{
	struct wirenic_moment *entry = &call->stack.entry;
	u32 roles = function->roles;

	if (roles & WIRENIC_ROLE_ANNOUNCES_PROGRAM) {
		wirenic_note_program(regs);
		return false;
	}
	if (roles & WIRENIC_ROLE_FREES_DATA ||
	    (roles & WIRENIC_ROLE_CONSUMES && !(roles & WIRENIC_ROLE_CHECKPOINT))) {
		wirenic_note_free(wirenic_argument(regs, function->skbs[0]), outer);
		return false;
	}
	if (entry->function == (unsigned long)end_xmit)
		wirenic_check_count(sent);

	entry->takes_skb = function->skbs[0].position;
	call->stack.outer = outer ? &outer->stack : NULL;
	call->context = wirenic_context();
	call->sp = kernel_stack_pointer(regs);
	call->roles = roles;
	call->runs = wirenic_program_runs();
	/* After a tail call, the return address is the hook of the function that made it. */
	if (outer && outer->sp == call->sp) {
		entry->caller = outer->stack.entry.function;
		entry->is_tail_call = true;
	}

	wirenic_take_arguments(call, function, outer, regs);
	if (call->count || roles & WIRENIC_ROLE_FLUSHES ||
	    (call->subject && !(roles & WIRENIC_ROLE_CONSUMES)))
		return true;
	wirenic_call_release(call);
	return false;
}

/* Most calls do not, and this tells so without a lock. */
bool wirenic_call_matters(const struct wirenic_check_function *function,
			  const struct wirenic_call *outer, struct pt_regs *regs)
{
	const struct sk_buff *skb, *other;

	if (function->roles & (ADOPTING_ROLES | WIRENIC_ROLE_ANNOUNCES_PROGRAM))
		return true;
	if (function->roles & WIRENIC_ROLE_FLUSHES)
		return outer;
	/* In the midst of a helper an skb is not fit to be read. */
	if (outer && outer->roles & OPAQUE_ROLES && !(function->roles & ~WIRENIC_ROLE_HELPER))
		return false;
	if (!function->skbs[0].position)
		return outer && outer->count;

	/* Some are given NULL, as in a route lookup, by callers that have no skb to change. */
	skb = wirenic_argument(regs, function->skbs[0]);
	other = wirenic_argument(regs, function->skbs[1]);
	if (outer && outer->count)
		return skb || other;
	return wirenic_may_have_trail(skb) || (other && wirenic_may_have_trail(other));
}

/* Segments are not watched, because their headers are not finished until the helpers return. */
static void wirenic_follow_copies(struct wirenic_call *call, const struct sk_buff *copy)
{
	unsigned int left = call->roles & WIRENIC_ROLE_SEGMENTS ? U16_MAX : 1;
	struct wirenic_trail *trail;

	for (; !IS_ERR_OR_NULL(copy) && left--; copy = copy->next) {
		if (copy == READ_ONCE(call->subject->skb))
			continue;
		wirenic_trail_end(copy);
		trail = wirenic_trail_begin(copy, call->context, call->subject);
		if (!trail) {
			wirenic_check_count(lost_skbs);
			continue;
		}
		if (call->roles & WIRENIC_ROLE_COPIES)
			wirenic_watch(call, trail, true);
		wirenic_trail_put(trail);
	}
}

void wirenic_call_return(struct wirenic_call *call, struct pt_regs *regs)
{
	struct wirenic_stretch stretch = { .end = call->stack.entry, .stack = &call->stack,
					   .scratch = this_cpu_ptr(scratch) };
	struct wirenic_call *outer = wirenic_outer_call(call);
	struct wirenic_runs runs = wirenic_program_runs();
	unsigned int i;

	stretch.end.is_return = true;
	if (call->roles & COPYING_ROLES && call->subject)
		wirenic_follow_copies(call, call->pskb ? *call->pskb :
							 (void *)regs_return_value(regs));
	if (!call->in_helper)
		wirenic_inspect_watched(call, &stretch, runs);
	if (outer && !(outer->roles & WIRENIC_ROLE_MERGES)) {
		outer->runs = runs;
		for (i = 0; i < call->count; i++)
			if (call->watched[i].is_copy)
				wirenic_watch(outer, call->watched[i].trail, true);
	}
	wirenic_call_release(call);
}

int wirenic_calls_init(wirenic_xmit_t *xmit)
{
	const struct wirenic_check_function sending = {
		.address = (unsigned long)xmit,
		.roles = WIRENIC_ROLE_OUTPUT | WIRENIC_ROLE_CHECKPOINT | WIRENIC_ROLE_PARSED |
			 WIRENIC_ROLE_CONSUMES,
		.skbs[0].position = 1,
	};
	int err;

	end_xmit = xmit;
	wirenic_rules_reset();
	err = wirenic_functions_add(&sending, 1);
	if (err)
		return err;
	scratch = alloc_percpu(struct wirenic_sight);
	return scratch ? 0 : -ENOMEM;
}

void wirenic_calls_exit(void)
{
	free_percpu(scratch);
}
