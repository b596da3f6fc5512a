/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_PROGRAMS_H
#define WIRENIC_CHECK_PROGRAMS_H

#include "uapi/wirenic_check.h"

struct bpf_prog;

/* The programs that one CPU has run so far. If two of these differ by one run, they tell whose. */
struct wirenic_runs {
	u32 count;
	u32 id_sum;
	u32 generation;	/* of the list of programs; 0 if the rest is not valid */
	u32 cpu;
};

/* These need interrupts to be off. */
bool wirenic_program_add(const struct bpf_prog *prog);
void wirenic_program_remove(const struct bpf_prog *prog);
struct wirenic_runs wirenic_program_runs(void);
u32 wirenic_program_between(struct wirenic_runs before, struct wirenic_runs after);
u32 wirenic_program_at(unsigned long address);
void wirenic_program_name(struct wirenic_symbol *symbol, u32 id);

int wirenic_program_add_fd(u32 fd);
void wirenic_programs_clear(void);

#endif /* WIRENIC_CHECK_PROGRAMS_H */
