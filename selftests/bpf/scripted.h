/* SPDX-License-Identifier: GPL-2.0 */
/* What scripted.bpf.c and the helper tell each other. */
#ifndef WIRENIC_SELFTESTS_SCRIPTED_H
#define WIRENIC_SELFTESTS_SCRIPTED_H

#include <linux/types.h>

enum { SCRIPT_PASS, SCRIPT_TX, SCRIPT_REDIRECT, SCRIPT_CPUMAP, SCRIPT_REACH };

struct script {
	/* The helper's orders */
	__u32 action;
	__u32 flip;		/* the byte to invert, where 1 is the last; 0 for none */
	__s32 tail;		/* the offset for bpf_xdp_adjust_tail() */

	/* The program's report. All but the first describe the last frame. */
	__u32 frames;
	__u32 len;
	__u32 linear;
	__u32 meta_error;
	__s32 reach;		/* how far the frame's start can move to the front */
};

#endif /* WIRENIC_SELFTESTS_SCRIPTED_H */
