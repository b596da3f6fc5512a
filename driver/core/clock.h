/* SPDX-License-Identifier: GPL-2.0 */
/* An end's PTP clock, and the switches for hardware timestamps from it. */
#ifndef WIRENIC_CLOCK_H
#define WIRENIC_CLOCK_H

#include <linux/ktime.h>
#include <linux/seqlock.h>

/*
 * A transmit timestamp is this much earlier than the frame's arrival, because PTP
 * daemons distrust a path that has no delay.
 */
#define WIRENIC_CABLE_NS	100
#define WIRENIC_STAMP_EVERY_FRAME U16_MAX

/*
 * The clock's time is a linear function of ktime_get_raw(). The multiplication is done
 * in 128 bits and cannot overflow, so no timer has to read the clock periodically.
 */
struct wirenic_clock {
	/* Whether the user has enabled hardware timestamps. These are read without a lock. */
	bool stamps_tx;
	u16 stamps_rx; /* a bit for each enum gso_time_class that is stamped */

	seqlock_t lock; /* protects the fields below */
	ktime_t raw; /* ktime_get_raw() at the last adjustment */
	ktime_t time; /* the clock's time at that moment */
	u64 fraction; /* the part below 1 ns, kept so that frequent adjustments lose no time */
	u64 rate; /* clock time per unit of raw time, in fixed point */
	s32 drift; /* the oscillator's error, in parts per billion */
	long correction; /* set by adjfine, in parts per million with a 16-bit fraction */
};

void wirenic_clock_init(struct wirenic_clock *clock);
void wirenic_clock_set(struct wirenic_clock *clock, ktime_t time);
void wirenic_clock_step(struct wirenic_clock *clock, s64 ns);
void wirenic_clock_set_drift(struct wirenic_clock *clock, s32 ppb);
void wirenic_clock_correct(struct wirenic_clock *clock, long scaled_ppm);
/* Converts a recent ktime_get_raw() to the clock's time. Do not call this from a hard interrupt. */
ktime_t wirenic_clock_at(const struct wirenic_clock *clock, ktime_t raw);

#endif /* WIRENIC_CLOCK_H */
