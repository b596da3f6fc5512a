// SPDX-License-Identifier: GPL-2.0
/*
 * The findings, each with a count. Addresses become names when a finding is first made, because by
 * the end the module or the BPF program may be gone.
 */
#include <linux/netdevice.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "check/findings.h"
#include "check/programs.h"

struct wirenic_step_key {
	unsigned long from, to, function, caller;
	u32 prog_id, calling_prog_id;
};

/* What tells one finding from another. The rest of the stack does not. */
struct wirenic_finding_key {
	unsigned long rule;
	struct wirenic_step_key steps[WIRENIC_CHECK_STEPS];
};

static struct {
	struct wirenic_finding_key keys[WIRENIC_CHECK_FINDINGS];
	struct wirenic_finding findings[WIRENIC_CHECK_FINDINGS];
	unsigned int count;
} *table;
static DEFINE_RAW_SPINLOCK(table_lock);

DEFINE_PER_CPU(struct wirenic_check_totals, wirenic_check_totals);

static void wirenic_name_address(struct wirenic_symbol *symbol, unsigned long address)
{
	if (!address)
		return;
	snprintf(symbol->text, sizeof(symbol->text), "%pS", (void *)address);
	wirenic_program_name(symbol, wirenic_program_at(address));
}

/* ftrace gives the address of its call, which may not be the very first of the function. */
static void wirenic_name_function(struct wirenic_symbol *symbol, unsigned long address)
{
	if (address)
		snprintf(symbol->text, sizeof(symbol->text), "%ps", (void *)address);
}

static void wirenic_name_moment(struct wirenic_point *point, const struct wirenic_moment *moment)
{
	wirenic_name_function(&point->function, moment->function);
	if (moment->is_tail_call)
		wirenic_name_function(&point->caller, moment->caller);
	else
		wirenic_name_address(&point->caller, moment->caller);
	point->is_return = moment->is_return;
	point->takes_skb = moment->takes_skb;
}

static void wirenic_describe_edit(struct wirenic_step *step, const struct wirenic_edit *edit)
{
	const struct wirenic_place *place = &edit->place;

	wirenic_name_moment(&step->from, &place->from);
	wirenic_name_moment(&step->to, &place->to);
	for (step->depth = 0; step->depth < place->depth; step->depth++)
		wirenic_name_moment(&step->stack[step->depth], &place->stack[step->depth]);
	step->exact = place->exact;
	step->error = edit->error;
	wirenic_program_name(&step->program, place->prog_id);
	step->before = edit->before;
	step->after = edit->after;
	step->bytes = edit->bytes;
}

/* In some queues skb->dev holds something else. */
static void wirenic_describe_device(struct wirenic_finding *finding, const struct net_device *dev)
{
	const struct net *net = &init_net;

	if (!dev || copy_from_kernel_nofault(finding->dev, dev->name, IFNAMSIZ - 1))
		return;
#ifdef CONFIG_NET_NS
	if (copy_from_kernel_nofault(&net, &dev->nd_net, sizeof(dev->nd_net)))
		return;
#endif
	get_kernel_nofault(finding->netns, &net->ns.inum);
}

static void wirenic_describe_flow(struct wirenic_finding *finding,
				  const struct wirenic_trail *trail, u32 roles)
{
	const struct wirenic_sight *sight = &trail->sight;
	int network = sight->state.network_header, len;
	const struct sk_buff *skb = trail->skb;
	const u8 *bytes;

	/* A device that hands an skb up leaves it to the core to set the network header. */
	if ((roles & (WIRENIC_ROLE_INPUT | WIRENIC_ROLE_PARSED)) == WIRENIC_ROLE_INPUT)
		network = 0;

	/* The sight has no bytes if the lengths are wrong, and not all of the headroom. */
	if (network >= sight->start && network < sight->end) {
		bytes = wirenic_sight_at(sight, network);
		len = sight->end - network;
	} else {
		bytes = skb_network_header(skb);
		len = min(skb->tail, skb->end) - skb->network_header;
	}
	finding->network_len = clamp_t(int, len, 0, sizeof(finding->network));
	memcpy(finding->network, bytes, finding->network_len);
}

static void wirenic_describe_finding(struct wirenic_finding *finding,
				     const struct wirenic_trail *trail, enum wirenic_rule rule,
				     u32 roles)
{
	const struct wirenic_history *history = &trail->history;
	unsigned int i;

	finding->rule = rule;
	finding->error = history->errors[rule];
	finding->outgoing = !history->received;
	wirenic_describe_device(finding, trail->skb->dev);
	wirenic_name_moment(&finding->checkpoint, &history->inspected);
	finding->state = trail->sight.state;
	wirenic_describe_flow(finding, trail, roles);

	finding->more_steps = !!(history->overflowed & BIT(rule));
	for (i = 0; i < history->edit_count; i++)
		if (trail->edits[i].rule == rule)
			wirenic_describe_edit(&finding->steps[finding->step_count++],
					      &trail->edits[i]);
}

static void wirenic_finding_key(struct wirenic_finding_key *key, const struct wirenic_trail *trail,
				enum wirenic_rule rule)
{
	unsigned int i, count = 0;

	memset(key, 0, sizeof(*key));
	key->rule = rule;
	for (i = 0; i < trail->history.edit_count; i++) {
		const struct wirenic_place *place = &trail->edits[i].place;
		struct wirenic_step_key *step = &key->steps[count];

		if (trail->edits[i].rule != rule)
			continue;
		step->from = place->from.function;
		step->to = place->to.function;
		if (place->exact) {
			step->function = place->stack[0].function;
			step->caller = place->stack[0].caller;
			step->prog_id = place->prog_id;
			/* A new program may get the address of one that is gone. */
			step->calling_prog_id = wirenic_program_at(step->caller);
		}
		count++;
	}
}

/* @trail is locked, and its skb has just been inspected at a function with these @roles. */
void wirenic_finding_add(const struct wirenic_trail *trail, enum wirenic_rule rule, u32 roles)
{
	struct wirenic_finding_key key;
	unsigned int i = 0;

	wirenic_finding_key(&key, trail, rule);

	raw_spin_lock(&table_lock);
	while (i < table->count && memcmp(&table->keys[i], &key, sizeof(key)))
		i++;
	if (i == WIRENIC_CHECK_FINDINGS) {
		wirenic_check_count(lost_findings);
	} else if (!table->findings[i].count++) {
		table->keys[table->count++] = key;
		wirenic_describe_finding(&table->findings[i], trail, rule, roles);
	}
	raw_spin_unlock(&table_lock);
}

const struct wirenic_finding *wirenic_finding_get(u32 index)
{
	return index < table->count ? &table->findings[index] : NULL;
}

void wirenic_findings_total(struct wirenic_check_totals *totals)
{
	int cpu;

	*totals = (struct wirenic_check_totals){ .findings = table->count };
	for_each_possible_cpu(cpu) {
		const struct wirenic_check_totals *part = per_cpu_ptr(&wirenic_check_totals, cpu);

		totals->received += part->received;
		totals->sent += part->sent;
		totals->functions += part->functions;
		totals->lost_skbs += part->lost_skbs;
		totals->lost_calls += part->lost_calls;
		totals->lost_findings += part->lost_findings;
		totals->lost_modules += part->lost_modules;
	}
}

int wirenic_findings_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		per_cpu(wirenic_check_totals, cpu) = (struct wirenic_check_totals){};
	table = vzalloc(sizeof(*table));
	return table ? 0 : -ENOMEM;
}

void wirenic_findings_exit(void)
{
	vfree(table);
}
