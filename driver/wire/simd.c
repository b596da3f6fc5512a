// SPDX-License-Identifier: GPL-2.0
/* Choosing the instruction set for the engine's checksums, when the module is loaded. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "wire/simd.h"

enum gso_isa wirenic_isa __ro_after_init;

static char *requested_isa = "auto";
module_param_named(isa, requested_isa, charp, 0444);
MODULE_PARM_DESC(isa, "Checksum code: auto (the default), portable, avx2, avx512 or neon");

int __init wirenic_simd_init(void)
{
	enum gso_isa isa;

	if (!strcmp(requested_isa, "auto")) {
		wirenic_isa = gso_isa_best();
		return 0;
	}

	for (isa = 0; isa < GSO_ISA_COUNT; isa++) {
		if (strcmp(requested_isa, gso_isa_name(isa)))
			continue;
		if (!gso_isa_supported(isa)) {
			pr_err("this CPU cannot run isa=%s\n", requested_isa);
			return -EOPNOTSUPP;
		}
		wirenic_isa = isa;
		return 0;
	}

	pr_err("isa must be auto, portable, avx2, avx512 or neon, not %s\n", requested_isa);
	return -EINVAL;
}
