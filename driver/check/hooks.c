// SPDX-License-Identifier: GPL-2.0
/*
 * Getting control at the entry to a probed function, from ftrace, and at its return. The return
 * hooks of a task double as its stack of calls.
 */
#include <linux/kprobes.h>

#include "check/calls.h"
#include "check/findings.h"
#include "check/functions.h"
#include "check/hooks.h"

#define CALLS_PER_CPU	256
#define MAX_CALLS	4096

static struct kretprobe return_probe;
/* ftrace adds and removes probes a few at a time. Unless all are there, a free could be missed. */
static bool all_probed;
/* A handler can reach a probed function, as when the allocator warns on a netconsole. */
static DEFINE_PER_CPU(bool, in_handler);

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

static noinline void wirenic_enter(const struct wirenic_check_function *function, unsigned long ip,
				   unsigned long parent_ip, struct wirenic_call *outer,
				   struct pt_regs *regs)
{
	struct wirenic_call call = { .stack.entry = { function->address ?: ip, parent_ip } };

	if (wirenic_call_enter(&call, function, outer, regs))
		wirenic_hook_return(&call, regs);
}

static void wirenic_on_entry(unsigned long ip, unsigned long parent_ip, struct ftrace_ops *ops,
			     struct ftrace_regs *fregs)
{
	const struct wirenic_check_function *function = wirenic_function_at(ip);
	struct wirenic_call *outer = wirenic_innermost_call();
	struct pt_regs *regs = ftrace_get_regs(fregs);
	unsigned long flags;

	if (in_nmi() || !wirenic_call_matters(function, outer, regs))
		return;

	local_irq_save(flags);
	if (READ_ONCE(all_probed) && !__this_cpu_read(in_handler)) {
		__this_cpu_write(in_handler, true);
		wirenic_enter(function, ip, parent_ip, outer, regs);
		__this_cpu_write(in_handler, false);
	}
	local_irq_restore(flags);
}

static int wirenic_on_return(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	unsigned long flags;

	local_irq_save(flags);
	if (READ_ONCE(all_probed)) {
		__this_cpu_write(in_handler, true);
		wirenic_call_return((void *)instance->data, regs);
		__this_cpu_write(in_handler, false);
	}
	local_irq_restore(flags);
	return 0;
}

/* The kretprobe must be at some function, so it is at this one, which nothing calls. */
static noinline void wirenic_return_probe_site(void)
{
	barrier();
}

int wirenic_hooks_start(struct netlink_ext_ack *extack)
{
	int err;

	return_probe = (struct kretprobe){
		.kp = { .addr = (void *)wirenic_return_probe_site, .flags = KPROBE_FLAG_DISABLED },
		.handler = wirenic_on_return,
		.data_size = sizeof(struct wirenic_call),
		.maxactive = min_t(int, CALLS_PER_CPU * (num_possible_cpus() + 1), MAX_CALLS),
	};
	err = register_kretprobe(&return_probe);
	if (err) {
		NL_SET_ERR_MSG(extack, "the kernel refuses a kretprobe");
		return err;
	}

	err = wirenic_functions_probe(wirenic_on_entry, extack);
	if (err) {
		unregister_kretprobe(&return_probe);
		return err;
	}
	WRITE_ONCE(all_probed, true);
	return 0;
}

/* Waits until no CPU is in a handler. Calls that are still in progress return without one. */
void wirenic_hooks_stop(void)
{
	WRITE_ONCE(all_probed, false);
	synchronize_rcu();
	wirenic_functions_unprobe();
	unregister_kretprobe(&return_probe);
}
