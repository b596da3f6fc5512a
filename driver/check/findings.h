/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_FINDINGS_H
#define WIRENIC_CHECK_FINDINGS_H

#include "check/trail.h"

/* Adds to a member of struct wirenic_check_totals. */
#define wirenic_check_count(member)	this_cpu_inc(wirenic_check_totals.member)
DECLARE_PER_CPU(struct wirenic_check_totals, wirenic_check_totals);

int wirenic_findings_init(void);
void wirenic_findings_exit(void);
void wirenic_finding_add(const struct wirenic_trail *trail, enum wirenic_rule rule, u32 roles);
/* Once the probes are gone. */
void wirenic_findings_total(struct wirenic_check_totals *totals);
const struct wirenic_finding *wirenic_finding_get(u32 index);

#endif /* WIRENIC_CHECK_FINDINGS_H */
