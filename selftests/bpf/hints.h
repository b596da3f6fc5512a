/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HINTS_H
#define HINTS_H

#include <linux/types.h>

struct hints {
	__u64 time;
	__u32 hash;
	__u32 hash_type;
	__u16 tpid;
	__u16 tci;
	__u32 time_error;
	__u32 hash_error;
	__u32 tag_error;
};

#endif /* HINTS_H */
