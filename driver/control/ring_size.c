// SPDX-License-Identifier: GPL-2.0
/*
 * The sizes of the rings. The *-ring-* settings give the range of each size, and the size that a
 * ring has until the user chooses one.
 */
#include "control/control.h"

struct ring_range {
	const char *name;
	u32 min;
	u32 usual;
	u32 max;
};

static struct ring_range wirenic_ring_range(const struct wirenic_settings *settings,
					    enum wirenic_ring_kind kind)
{
	struct ring_range range = { "rx", settings->rx_ring_min, settings->rx_ring_default,
				    settings->rx_ring_max };

	if (kind == WIRENIC_TX_RING)
		range = (struct ring_range){ "tx", settings->tx_ring_min, settings->tx_ring_default,
					     settings->tx_ring_max };
	/* A sweep tries each of the three without the others, so they need not agree. */
	range.min = min(range.min, range.max);
	range.usual = clamp(range.usual, range.min, range.max);
	return range;
}

u32 wirenic_ring_size(const struct wirenic_settings *settings, const u32 *chosen,
		      enum wirenic_ring_kind kind)
{
	return chosen[kind] ?: wirenic_ring_range(settings, kind).usual;
}

/* Puts the sizes into @geometry. @chosen has those that the user has chosen, or 0. */
void wirenic_ring_size_plan(struct wirenic_geometry *geometry,
			    const struct wirenic_settings *settings, const u32 *chosen)
{
	geometry->rx_ring = clamp_t(u32, wirenic_ring_size(settings, chosen, WIRENIC_RX_RING),
				    WIRENIC_MIN_RING, WIRENIC_MAX_RING);
	geometry->tx_ring = clamp_t(u32, wirenic_ring_size(settings, chosen, WIRENIC_TX_RING),
				    WIRENIC_MIN_RING, WIRENIC_MAX_RING);
}

int wirenic_ring_size_check_state(const struct wirenic_judge *judge)
{
	int kind;

	for (kind = 0; kind < WIRENIC_RING_KINDS; kind++) {
		struct ring_range range = wirenic_ring_range(&judge->config->settings, kind);
		u32 size = judge->wn->chosen_rings[kind];

		if (range.min == WIRENIC_MIN_RING && range.max == WIRENIC_MAX_RING)
			continue;
		if (size && (size < range.min || size > range.max))
			return wirenic_forbid(judge, -EINVAL,
					      "the ring of %u is outside %s-ring-%s", size,
					      range.name, size > range.max ? "max" : "min");
	}
	return 0;
}

/* The default range takes a ring of any size, which then shows the size that it acts as. */
void wirenic_ring_size_follow_settings(struct wirenic *wn)
{
	int kind;

	for (kind = 0; kind < WIRENIC_RING_KINDS; kind++) {
		struct ring_range range = wirenic_ring_range(wirenic_settings(wn), kind);
		u32 size = wn->chosen_rings[kind];

		if (size)
			wn->chosen_rings[kind] = clamp(size, range.min, range.max);
	}
}

/* Returns what a request for @size gives, or an error. The core has checked the maximum. */
static int wirenic_ring_round(const struct wirenic_judge *judge, const struct ring_range *range,
			      u32 size)
{
	const struct wirenic_settings *settings = &judge->config->settings;

	if (size < range->min && !settings->ring_clamp)
		return wirenic_forbid(judge, -EINVAL, "a ring has at least %u entries: %s-ring-min",
				      range->min, range->name);
	size = max(size, range->min);

	switch (settings->ring_rounding) {
	case WIRENIC_RING_EXACT:
		break;
	case WIRENIC_RING_UP_8:
		size = ALIGN(size, 8);
		break;
	case WIRENIC_RING_UP_32:
		size = ALIGN(size, 32);
		break;
	case WIRENIC_RING_UP_POW2:
		size = roundup_pow_of_two(size);
		break;
	case WIRENIC_RING_DOWN_POW2:
		size = rounddown_pow_of_two(size);
		break;
	default:
		if (is_power_of_2(size))
			break;
		return wirenic_forbid(judge, settings->ring_rounding == WIRENIC_RING_POW2_ENOMEM ?
					     -ENOMEM : -EINVAL,
				      "ring-rounding needs a power of two");
	}
	return clamp(size, range->min, range->max);
}

/*
 * Records a request for @size in @chosen. A ring that is given the usual size follows the setting
 * again, so that a test which puts the size back leaves no trace.
 */
int wirenic_ring_choose(const struct wirenic_judge *judge, u32 *chosen,
			enum wirenic_ring_kind kind, u32 size)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	struct ring_range range = wirenic_ring_range(settings, kind);
	int rounded;

	if (size == wirenic_ring_size(settings, chosen, kind))
		return 0;
	rounded = wirenic_ring_round(judge, &range, size);
	if (rounded < 0)
		return rounded;
	if (rounded != wirenic_ring_size(settings, chosen, kind))
		chosen[kind] = rounded == range.usual ? 0 : rounded;
	return 0;
}
