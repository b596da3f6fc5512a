// SPDX-License-Identifier: GPL-2.0
/* Reading and adjusting an end's clock. */
#include <linux/bits.h>
#include <linux/math64.h>

#include "core/clock.h"

/* A rate is a fixed-point number with this many bits after the point. */
#define RATE_SHIFT	48
#define RATE_ONE	BIT_ULL(RATE_SHIFT)
#define BILLION		1000000000LL
#define SCALED_MILLION	(1000000LL << 16)

void wirenic_clock_init(struct wirenic_clock *clock)
{
	seqlock_init(&clock->lock);
	clock->rate = RATE_ONE;
}

/*
 * Returns the clock's time at @raw. If @raw is not before the last adjustment, also
 * stores the remaining fraction of a nanosecond. The caller holds or retries the
 * seqlock.
 */
static ktime_t wirenic_clock_compute(const struct wirenic_clock *clock, ktime_t raw, u64 *fraction)
{
	s64 elapsed = raw - clock->raw;
	u64 ns, parts;

	/* The clock was adjusted in the short time since the caller read @raw. */
	if (unlikely(elapsed < 0))
		return clock->time + elapsed;

	ns = mul_u64_u64_shr(elapsed, clock->rate, RATE_SHIFT);
	parts = elapsed * clock->rate % RATE_ONE + clock->fraction;
	*fraction = parts % RATE_ONE;
	return clock->time + ns + parts / RATE_ONE;
}

ktime_t wirenic_clock_at(const struct wirenic_clock *clock, ktime_t raw)
{
	unsigned int sequence;
	ktime_t time;
	u64 fraction;

	do {
		sequence = read_seqbegin(&clock->lock);
		time = wirenic_clock_compute(clock, raw, &fraction);
	} while (read_seqretry(&clock->lock, sequence));
	return time;
}

/* Moves the reference point to the present, so that a new rate applies only from now on. */
static void wirenic_clock_rebase(struct wirenic_clock *clock)
{
	ktime_t raw = ktime_get_raw();

	clock->time = wirenic_clock_compute(clock, raw, &clock->fraction);
	clock->raw = raw;
}

void wirenic_clock_set(struct wirenic_clock *clock, ktime_t time)
{
	write_seqlock_bh(&clock->lock);
	wirenic_clock_rebase(clock);
	clock->time = time;
	write_sequnlock_bh(&clock->lock);
}

void wirenic_clock_step(struct wirenic_clock *clock, s64 ns)
{
	write_seqlock_bh(&clock->lock);
	clock->time += ns;
	write_sequnlock_bh(&clock->lock);
}

/* As in hardware, the correction multiplies the rate of an oscillator that already drifts. */
static void wirenic_clock_update_rate(struct wirenic_clock *clock)
{
	u64 oscillator = mul_u64_u64_div_u64(RATE_ONE, BILLION + clock->drift, BILLION);

	wirenic_clock_rebase(clock);
	clock->rate = mul_u64_u64_div_u64(oscillator, SCALED_MILLION + clock->correction,
					  SCALED_MILLION);
}

void wirenic_clock_set_drift(struct wirenic_clock *clock, s32 ppb)
{
	write_seqlock_bh(&clock->lock);
	clock->drift = ppb;
	wirenic_clock_update_rate(clock);
	write_sequnlock_bh(&clock->lock);
}

void wirenic_clock_correct(struct wirenic_clock *clock, long scaled_ppm)
{
	write_seqlock_bh(&clock->lock);
	clock->correction = scaled_ppm;
	wirenic_clock_update_rate(clock);
	write_sequnlock_bh(&clock->lock);
}
