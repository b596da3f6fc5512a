/* SPDX-License-Identifier: GPL-2.0 */
/* What has crossed the wires of the ends in a sweep. */
#ifndef WIRENIC_TALLY_H
#define WIRENIC_TALLY_H

#include "core/queue.h"
#include "uapi/wirenic_sweep.h"

/* A frame of housekeeping counts as nothing else. The others count as frames, and by kind. */
enum wirenic_wire_counter {
	WIRENIC_WIRE_HOUSEKEEPING,
	WIRENIC_WIRE_FRAMES,
	WIRENIC_WIRE_SHORT,
	WIRENIC_WIRE_LONG,
	WIRENIC_WIRE_TUNNEL,
	WIRENIC_WIRE_VLAN,
	WIRENIC_WIRE_FRAGMENT,
	WIRENIC_WIRE_XDP,
	WIRENIC_WIRE_COUNTERS
};

struct wirenic_tally {
	atomic64_t counter[WIRENIC_WIRE_COUNTERS];
	struct wirenic_kept_frame *frames; /* a ring of WIRENIC_KEPT_FRAMES; NULL to keep none */
	unsigned long frames_seen; /* in this run, and so where the next goes in the ring */
	spinlock_t lock; /* protects the ring and frames_seen */
};

extern const char *const wirenic_wire_counter_names[WIRENIC_WIRE_COUNTERS];

int wirenic_tally_init(struct wirenic_tally *tally, bool keep_frames);
void wirenic_tally_exit(struct wirenic_tally *tally);
void wirenic_tally_frame(const struct wirenic_queue *queue, const u8 *data, unsigned int len);
void wirenic_tally_short_frame(const struct wirenic_queue *queue, const struct gso_frame *frame);
void wirenic_tally_forget_frames(struct wirenic_tally *tally);
bool wirenic_tally_get_frame(struct wirenic_tally *tally, unsigned long index,
			     struct wirenic_kept_frame *frame);

#endif /* WIRENIC_TALLY_H */
