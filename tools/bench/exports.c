// SPDX-License-Identifier: GPL-2.0
/* Linked into wirenic.ko only beside the benchmark module. These are not an interface. */
#include <linux/export.h>

#include "lane.h"
#include "simd.h"

EXPORT_SYMBOL_GPL(gso_sum);
EXPORT_SYMBOL_GPL(wirenic_isa);
EXPORT_SYMBOL_GPL(wirenic_lane_begin_poll);
EXPORT_SYMBOL_GPL(wirenic_lane_work);
