// SPDX-License-Identifier: GPL-2.0
/*
 * The functions that are probed: those that the command chose, and all those of each module that is
 * loaded later. One ftrace_ops serves them all. A kprobe for each would take minutes to register.
 */
#include <asm/ibt.h>
#include <linux/hash.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "check/findings.h"
#include "check/functions.h"

/* An open hash table, which is at most half full. It does not change while there are probes. */
#define TABLE_BITS	(ilog2(WIRENIC_CHECK_FUNCTIONS) + 1)
#define TABLE_SIZE	BIT(TABLE_BITS)

static struct wirenic_check_function *table;
static unsigned int function_count;
static struct ftrace_ops ops;

/* Returns the slot that has @address, or else the empty one where it belongs. */
static struct wirenic_check_function *wirenic_function_slot(unsigned long address)
{
	u32 i = hash_long(address, TABLE_BITS);

	while (table[i].address && table[i].address != address)
		i = (i + 1) % TABLE_SIZE;
	return &table[i];
}

/* For a function that is not in the table, this gives one with no roles and no arguments. */
const struct wirenic_check_function *wirenic_function_at(unsigned long ip)
{
	const struct wirenic_check_function *function = wirenic_function_slot(ip - ENDBR_INSN_SIZE);

	/* ftrace's call comes first in a function, or after its ENDBR if it has one. */
	return function->address || !ENDBR_INSN_SIZE ? function : wirenic_function_slot(ip);
}

int wirenic_functions_add(const struct wirenic_check_function *functions, unsigned int count)
{
	struct wirenic_check_function function;

	if (count > WIRENIC_CHECK_FUNCTIONS - function_count)
		return -E2BIG;
	table = table ?: kvcalloc(TABLE_SIZE, sizeof(*table), GFP_KERNEL);
	if (!table)
		return -ENOMEM;

	while (count--) {
		/* A netlink attribute is not aligned for it. */
		memcpy(&function, functions++, sizeof(function));
		if (!function.address)
			return -EINVAL;
		*wirenic_function_slot(function.address) = function;
		function_count++;
	}
	return 0;
}

void wirenic_functions_clear(void)
{
	kvfree(table);
	table = NULL;
	function_count = 0;
}

/* One function that ftrace cannot probe would fail a whole batch, so each is tried alone first. */
static bool wirenic_can_probe(unsigned long address)
{
	struct ftrace_ops trial = {};
	bool can = !ftrace_set_filter_ip(&trial, address, 0, 0);

	ftrace_free_filter(&trial);
	return can;
}

static int wirenic_filter_add(unsigned long *addresses, unsigned int count)
{
	this_cpu_add(wirenic_check_totals.functions, count);
	return count ? ftrace_set_filter_ips(&ops, addresses, count, 0, 0) : 0;
}

static int wirenic_probe_module(struct module *mod)
{
	const struct mod_kallsyms *kallsyms = rcu_dereference_protected(mod->kallsyms, true);
	unsigned int i, count = 0;
	unsigned long *addresses;
	int err;

	addresses = kvmalloc_array(kallsyms->num_symtab, sizeof(*addresses), GFP_KERNEL);
	if (!addresses)
		return -ENOMEM;
	for (i = 0; i < kallsyms->num_symtab; i++) {
		unsigned long address = kallsyms_symbol_value(&kallsyms->symtab[i]);

		if (ELF_ST_TYPE(kallsyms->symtab[i].st_info) == STT_FUNC &&
		    within_module_core(address, mod) && wirenic_can_probe(address))
			addresses[count++] = address;
	}
	err = wirenic_filter_add(addresses, count);
	kvfree(addresses);
	return err;
}

/* The module has not run yet, so none of its work is missed. */
static int wirenic_module_event(struct notifier_block *block, unsigned long state, void *mod)
{
	if (state == MODULE_STATE_COMING && wirenic_probe_module(mod))
		wirenic_check_count(lost_modules);
	return NOTIFY_DONE;
}

static struct notifier_block module_notifier = {
	.notifier_call = wirenic_module_event,
};

static int wirenic_filter_table(struct netlink_ext_ack *extack)
{
	unsigned int i, count = 0;
	unsigned long *addresses;
	u32 roles = 0;
	int err;

	addresses = kvmalloc_array(function_count, sizeof(*addresses), GFP_KERNEL);
	if (!addresses)
		return -ENOMEM;
	for (i = 0; i < TABLE_SIZE; i++) {
		if (table[i].address && wirenic_can_probe(table[i].address)) {
			addresses[count++] = table[i].address;
			roles |= table[i].roles;
		}
	}

	/* Without these, skbs or programs would be read after they were freed. */
	if (roles & WIRENIC_ROLE_FREES_DATA && roles & WIRENIC_ROLE_ANNOUNCES_PROGRAM) {
		err = wirenic_filter_add(addresses, count);
	} else {
		NL_SET_ERR_MSG(extack, "ftrace cannot probe where skbs and BPF programs are freed");
		err = -EOPNOTSUPP;
	}
	kvfree(addresses);
	return err;
}

/* Has @handler called at the entry of each function. */
int wirenic_functions_probe(ftrace_func_t handler, struct netlink_ext_ack *extack)
{
	int err;

	/* PERMANENT keeps kernel.ftrace_enabled from silently turning the probes off. */
	ops = (struct ftrace_ops){ .func = handler,
				   .flags = FTRACE_OPS_FL_SAVE_REGS | FTRACE_OPS_FL_PERMANENT };
	err = wirenic_filter_table(extack);
	if (err)
		goto err_filter;

	err = register_ftrace_function(&ops);
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack, "ftrace is off: kernel.ftrace_enabled is 0");
	if (err)
		goto err_filter;

	err = register_module_notifier(&module_notifier);
	if (err)
		goto err_ops;
	return 0;

err_ops:
	unregister_ftrace_function(&ops);
err_filter:
	ftrace_free_filter(&ops);
	return err;
}

/* Waits until no CPU is in the handler. */
void wirenic_functions_unprobe(void)
{
	unregister_module_notifier(&module_notifier);
	unregister_ftrace_function(&ops);
	ftrace_free_filter(&ops);
}
