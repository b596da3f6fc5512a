// SPDX-License-Identifier: GPL-2.0
/*
 * What happens at the entry to a probed function and at its return.
 *
 * A call watches the skbs that it was given, those that its caller watches, and the copies that are
 * made meanwhile. They are inspected whenever it calls a probed function and when it returns. So a
 * change that an inspection finds was made by that very call, whatever its arguments are.
 */
#include <linux/kprobes.h>
#include <linux/perf_event.h>
#include <linux/uaccess.h>

#include "check/calls.h"
#include "check/findings.h"
#include "check/functions.h"
#include "check/programs.h"
#include "check/rules.h"

#define MAX_WATCHED	4
#define CALLS_PER_CPU	256
#define MAX_CALLS	4096

#define OPAQUE_ROLES	(WIRENIC_ROLE_HELPER | WIRENIC_ROLE_MERGES)
#define COPYING_ROLES	(WIRENIC_ROLE_COPIES | WIRENIC_ROLE_SEGMENTS)
#define ADOPTING_ROLES	(WIRENIC_ROLE_RECEIVE | WIRENIC_ROLE_OUTPUT)

struct wirenic_watch {
	struct wirenic_trail *trail;
	bool is_copy;	/* made during the call, so the caller will watch it too */
};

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
	struct wirenic_watch watched[MAX_WATCHED];
};

struct wirenic_check_cpu {
	bool busy;
	struct wirenic_sight scratch;
};

static struct wirenic_check_cpu __percpu *cpus;
static struct kretprobe return_probe;
static wirenic_xmit_t *end_xmit;
/* ftrace adds and removes probes a few at a time. Unless all are there, a free could be missed. */
static bool all_probed;

/* A softirq borrows a task's stack of calls, but has nothing to do with its skbs. */
static unsigned long wirenic_context(void)
{
	return (unsigned long)current | interrupt_context_level();
}

static struct wirenic_call *wirenic_call_of(struct rethook_node *node)
{
	return (void *)container_of(node, struct kretprobe_instance, node)->data;
}

static struct wirenic_call *wirenic_innermost_call(void)
{
	struct rethook_node *node;

	llist_for_each_entry(node, current->rethooks.first, llist) {
		struct wirenic_call *call = wirenic_call_of(node);

		if (node->rethook == return_probe.rh)
			return call->context == wirenic_context() ? call : NULL;
	}
	return NULL;
}

static struct wirenic_call *wirenic_outer_call(const struct wirenic_call *call)
{
	return call->stack.outer ? container_of(call->stack.outer, struct wirenic_call, stack) : NULL;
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
	if (call->count == MAX_WATCHED)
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

static void wirenic_call_release(struct wirenic_call *call)
{
	while (call->count)
		wirenic_unwatch(call, 0);
	if (call->subject)
		wirenic_trail_put(call->subject);
}

/*
 * A kretprobe's pre_handler diverts the return of whichever function the registers are from. So one
 * kretprobe that is never armed serves all functions, and only the calls that matter pay for it.
 * fprobe does the same, but distributions' 6.1 kernels do not have it.
 */
static void wirenic_hook_return(struct wirenic_call *call, struct pt_regs *regs)
{
	struct llist_node *before = current->rethooks.first;

	return_probe.kp.pre_handler(&return_probe.kp, regs);
	if (current->rethooks.first != before) {
		*wirenic_call_of(llist_entry(current->rethooks.first, struct rethook_node, llist)) =
			*call;
	} else {
		wirenic_check_count(lost_calls);
		wirenic_call_release(call);
	}
}

static noinline void wirenic_enter_call(const struct wirenic_check_function *function,
					const struct wirenic_moment *entry,
					struct wirenic_call *outer, struct pt_regs *regs)
{
	const struct sk_buff *skb = wirenic_argument(regs, function->skbs[0]);
	const struct sk_buff *other = wirenic_argument(regs, function->skbs[1]);
	struct wirenic_call *watcher = outer && !(outer->roles & OPAQUE_ROLES) ? outer : NULL;
	struct wirenic_call call = {
		.stack = { *entry, outer ? &outer->stack : NULL },
		.context = wirenic_context(),
		.sp = kernel_stack_pointer(regs),
		.roles = function->roles,
		.in_helper = outer != watcher && function->roles & WIRENIC_ROLE_HELPER,
		.runs = wirenic_program_runs(),
	};
	struct wirenic_stretch stretch = { .stack = call.stack.outer,
					   .scratch = &this_cpu_ptr(cpus)->scratch };
	struct wirenic_trail *second;

	/* After a tail call, the return address is the hook of the function that made it. */
	if (outer && outer->sp == call.sp) {
		call.stack.entry.caller = outer->stack.entry.function;
		call.stack.entry.is_tail_call = true;
	}
	stretch.end = call.stack.entry;
	if (function->skbs[0].indirect)
		call.pskb = (void *)regs_get_kernel_argument(regs, function->skbs[0].position - 1);

	if (call.in_helper) {
		call.subject = wirenic_take_unseen(skb, call.context);
	} else {
		if (watcher)
			wirenic_inspect_watched(watcher, &stretch, call.runs);
		call.subject = wirenic_take(&call, skb, call.roles, watcher, &stretch);
		second = other ? wirenic_take(&call, other, 0, watcher, &stretch) : NULL;
		if (second)
			wirenic_trail_put(second);
		if (watcher)
			wirenic_inherit(&call, watcher);
	}

	if (call.count || call.roles & WIRENIC_ROLE_FLUSHES ||
	    (call.subject && !(call.roles & WIRENIC_ROLE_CONSUMES)))
		wirenic_hook_return(&call, regs);
	else
		wirenic_call_release(&call);
}

static void wirenic_enter(const struct wirenic_check_function *function,
			  const struct wirenic_moment *entry, struct wirenic_call *outer,
			  struct pt_regs *regs)
{
	u32 roles = function->roles;

	if (roles & WIRENIC_ROLE_ANNOUNCES_PROGRAM) {
		const struct bpf_prog *prog = (void *)regs_get_kernel_argument(regs, 0);

		if ((u32)regs_get_kernel_argument(regs, 1) != PERF_BPF_EVENT_PROG_LOAD)
			wirenic_program_remove(prog);
		else if (!wirenic_program_add(prog))
			wirenic_check_count(lost_calls);
	} else if (roles & WIRENIC_ROLE_FREES_DATA ||
		   (roles & WIRENIC_ROLE_CONSUMES && !(roles & WIRENIC_ROLE_CHECKPOINT))) {
		const struct sk_buff *skb = wirenic_argument(regs, function->skbs[0]);

		if (!outer || !(outer->roles & WIRENIC_ROLE_REALLOCATES) || !outer->subject ||
		    READ_ONCE(outer->subject->skb) != skb)
			wirenic_trail_end(skb);
	} else {
		if (entry->function == (unsigned long)end_xmit)
			wirenic_check_count(sent);
		wirenic_enter_call(function, entry, outer, regs);
	}
}

static bool wirenic_call_matters(const struct wirenic_check_function *function,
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

static void wirenic_on_entry(unsigned long ip, unsigned long parent_ip, struct ftrace_ops *ops,
			     struct ftrace_regs *fregs)
{
	const struct wirenic_check_function *function = wirenic_function_at(ip);
	struct wirenic_moment entry = { function->address ?: ip, parent_ip };
	struct wirenic_call *outer = wirenic_innermost_call();
	struct pt_regs *regs = ftrace_get_regs(fregs);
	unsigned long flags;

	if (in_nmi() || !wirenic_call_matters(function, outer, regs))
		return;

	local_irq_save(flags);
	if (READ_ONCE(all_probed) && !__this_cpu_read(cpus->busy)) {
		__this_cpu_write(cpus->busy, true);
		wirenic_enter(function, &entry, outer, regs);
		__this_cpu_write(cpus->busy, false);
	}
	local_irq_restore(flags);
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

static void wirenic_return(struct wirenic_call *call, struct pt_regs *regs)
{
	struct wirenic_stretch stretch = { .end = call->stack.entry, .stack = &call->stack,
					   .scratch = &this_cpu_ptr(cpus)->scratch };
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

static int wirenic_on_return(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	unsigned long flags;

	local_irq_save(flags);
	if (READ_ONCE(all_probed)) {
		__this_cpu_write(cpus->busy, true);
		wirenic_return((void *)instance->data, regs);
		__this_cpu_write(cpus->busy, false);
	}
	local_irq_restore(flags);
	return 0;
}

/* The kretprobe must be at some function, so it is at this one, which nothing calls. */
static noinline void wirenic_return_probe_site(void)
{
	barrier();
}

int wirenic_calls_start(wirenic_xmit_t *xmit, struct netlink_ext_ack *extack)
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

	cpus = alloc_percpu(struct wirenic_check_cpu);
	if (!cpus)
		return -ENOMEM;

	return_probe = (struct kretprobe){
		.kp = { .addr = (void *)wirenic_return_probe_site, .flags = KPROBE_FLAG_DISABLED },
		.handler = wirenic_on_return,
		.data_size = sizeof(struct wirenic_call),
		.maxactive = min_t(int, CALLS_PER_CPU * (num_possible_cpus() + 1), MAX_CALLS),
	};
	err = register_kretprobe(&return_probe);
	if (err) {
		NL_SET_ERR_MSG(extack, "the kernel refuses a kretprobe");
		goto err_cpus;
	}

	err = wirenic_functions_probe(wirenic_on_entry, extack);
	if (err)
		goto err_return_probe;
	WRITE_ONCE(all_probed, true);
	return 0;

err_return_probe:
	unregister_kretprobe(&return_probe);
err_cpus:
	free_percpu(cpus);
	return err;
}

/* Waits until no CPU is in a handler. Calls that are still in progress return without one. */
void wirenic_calls_stop(void)
{
	WRITE_ONCE(all_probed, false);
	synchronize_rcu();
	wirenic_functions_unprobe();
	unregister_kretprobe(&return_probe);
	free_percpu(cpus);
}
