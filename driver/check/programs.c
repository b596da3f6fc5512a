// SPDX-License-Identifier: GPL-2.0
/*
 * Naming BPF programs. ftrace cannot probe them. One that calls a helper shows in the helper's
 * return address. One that only writes to the packet shows in the kernel's count of its runs, which
 * the command turns on.
 */
#include <linux/filter.h>

#include "check/programs.h"

/* Those that can change a packet. */
static const enum bpf_prog_type types[] = {
	BPF_PROG_TYPE_SCHED_CLS, BPF_PROG_TYPE_SCHED_ACT, BPF_PROG_TYPE_XDP,
	BPF_PROG_TYPE_LWT_IN, BPF_PROG_TYPE_LWT_XMIT, BPF_PROG_TYPE_LWT_SEG6LOCAL,
	BPF_PROG_TYPE_CGROUP_SKB, BPF_PROG_TYPE_EXT,
};

/*
 * The list has holes, and holds no references. A program leaves it a grace period before it is
 * freed, so readers need no lock.
 */
static const struct bpf_prog *programs[WIRENIC_CHECK_PROGRAMS];
static DECLARE_BITMAP(makes_tail_calls, WIRENIC_CHECK_PROGRAMS);
static unsigned int slots_used;
static u32 generation = 1;
static DEFINE_RAW_SPINLOCK(programs_lock);

static const struct bpf_prog *wirenic_next_program(unsigned int *slot)
{
	const struct bpf_prog *prog = NULL;

	while (!prog && *slot < READ_ONCE(slots_used))
		prog = READ_ONCE(programs[(*slot)++]);
	return prog;
}

/* Returns slots_used if no slot has @prog. */
static unsigned int wirenic_program_slot(const struct bpf_prog *prog)
{
	unsigned int slot = 0;

	while (slot < slots_used && programs[slot] != prog)
		slot++;
	return slot;
}

static bool wirenic_has_prog_array(const struct bpf_prog *prog)
{
	unsigned int i;

	for (i = 0; i < prog->aux->used_map_cnt; i++)
		if (prog->aux->used_maps[i]->map_type == BPF_MAP_TYPE_PROG_ARRAY)
			return true;
	return false;
}

static void wirenic_program_store(unsigned int slot, const struct bpf_prog *prog)
{
	assign_bit(slot, makes_tail_calls, prog && wirenic_has_prog_array(prog));
	WRITE_ONCE(programs[slot], prog);
	WRITE_ONCE(slots_used, max(slots_used, slot + 1));
	WRITE_ONCE(generation, generation + 1 ?: 1);
}

/* Returns false if there is no room. Nobody may add a map to @prog meanwhile. */
bool wirenic_program_add(const struct bpf_prog *prog)
{
	unsigned int i = 0, slot = 0;

	while (i < ARRAY_SIZE(types) && types[i] != prog->type)
		i++;
	if (i == ARRAY_SIZE(types))
		return true;

	raw_spin_lock(&programs_lock);
	if (wirenic_program_slot(prog) == slots_used) {
		slot = wirenic_program_slot(NULL);
		if (slot < ARRAY_SIZE(programs))
			wirenic_program_store(slot, prog);
	}
	raw_spin_unlock(&programs_lock);
	return slot < ARRAY_SIZE(programs);
}

void wirenic_program_remove(const struct bpf_prog *prog)
{
	unsigned int slot;

	raw_spin_lock(&programs_lock);
	slot = wirenic_program_slot(prog);
	if (slot < slots_used)
		wirenic_program_store(slot, NULL);
	raw_spin_unlock(&programs_lock);
}

/* For a program that was loaded before the probes. It ignores one of another type. */
int wirenic_program_add_fd(u32 fd)
{
	struct bpf_prog *prog;
	unsigned int i;
	bool added;

	for (i = 0; i < ARRAY_SIZE(types); i++) {
		prog = bpf_prog_get_type_dev(fd, types[i], false);
		if (IS_ERR(prog))
			continue;
		mutex_lock(&prog->aux->used_maps_mutex);
		local_irq_disable();
		added = wirenic_program_add(prog);
		local_irq_enable();
		mutex_unlock(&prog->aux->used_maps_mutex);
		bpf_prog_put(prog);
		return added ? 0 : -ENOSPC;
	}
	return 0;
}

/* Once the probes are gone. */
void wirenic_programs_clear(void)
{
	slots_used = 0;
}

struct wirenic_runs wirenic_program_runs(void)
{
	struct wirenic_runs runs = {};
	const struct bpf_prog *prog;
	unsigned int slot = 0;

	/* Unless softirqs are off, the runs could be for other packets. */
	if (!READ_ONCE(slots_used) || !in_softirq())
		return runs;

	runs.generation = READ_ONCE(generation);
	runs.cpu = smp_processor_id();
	while ((prog = wirenic_next_program(&slot))) {
		u32 count = u64_stats_read(&this_cpu_ptr(prog->stats)->cnt);

		runs.count += count;
		runs.id_sum += count * prog->aux->id;
	}
	return runs;
}

/* Returns the ID of the program that ran, 0 if none did, or U32_MAX if several did. */
u32 wirenic_program_between(struct wirenic_runs before, struct wirenic_runs after)
{
	if (!before.generation || !after.generation || before.cpu != after.cpu)
		return 0;
	if (before.generation != after.generation || after.count - before.count > 1)
		return U32_MAX;
	return after.count == before.count ? 0 : after.id_sum - before.id_sum;
}

static bool wirenic_image_has(const struct bpf_prog *prog, unsigned long address)
{
	return address - (unsigned long)prog->bpf_func < prog->jited_len;
}

/* Returns the ID of the program whose code is at @address, or 0. */
u32 wirenic_program_at(unsigned long address)
{
	const struct bpf_prog *prog;
	unsigned int slot = 0, i;

	while ((prog = wirenic_next_program(&slot))) {
		if (wirenic_image_has(prog, address))
			return prog->aux->id;
		for (i = 0; i < prog->aux->func_cnt; i++)
			if (wirenic_image_has(prog->aux->func[i], address))
				return prog->aux->id;
	}
	return 0;
}

/* Which program jumps to which is not known, so any that could counts. */
static void wirenic_describe_jumps(struct wirenic_symbol *symbol, const struct bpf_prog *named)
{
	const struct bpf_prog *prog;
	unsigned int slot = 0;

	symbol->prog_is_jumped_to = named->type == BPF_PROG_TYPE_EXT;
	while ((prog = wirenic_next_program(&slot))) {
		bool jumps = test_bit(slot - 1, makes_tail_calls);
		bool extends = prog->type == BPF_PROG_TYPE_EXT &&
			       prog->aux->saved_dst_prog_type == named->type;

		if (prog == named ? jumps : extends)
			symbol->prog_jumps = true;
		if (prog != named && jumps && prog->type == named->type)
			symbol->prog_is_jumped_to = true;
	}
}

void wirenic_program_name(struct wirenic_symbol *symbol, u32 id)
{
	const struct bpf_prog *prog;
	unsigned int slot = 0;

	symbol->prog_id = id;
	while ((prog = wirenic_next_program(&slot))) {
		if (id && prog->aux->id == id) {
			strscpy(symbol->prog_name, prog->aux->name, sizeof(symbol->prog_name));
			wirenic_describe_jumps(symbol, prog);
		}
	}
}
