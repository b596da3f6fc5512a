// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -g and -G: the sizes of the rings, and header split. The *-ring-* settings give the
 * range of each size, and the size that a ring has until the user chooses one.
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

static u32 wirenic_ring_size(const struct wirenic_settings *settings, const u32 *chosen,
			     enum wirenic_ring_kind kind)
{
	return chosen[kind] ?: wirenic_ring_range(settings, kind).usual;
}

/* Puts the sizes into @geometry. @chosen has those that the user has chosen, or 0. */
void wirenic_ringparam_plan(struct wirenic_geometry *geometry,
			    const struct wirenic_settings *settings, const u32 *chosen)
{
	geometry->rx_ring = clamp_t(u32, wirenic_ring_size(settings, chosen, WIRENIC_RX_RING),
				    WIRENIC_MIN_RING, WIRENIC_MAX_RING);
	geometry->tx_ring = clamp_t(u32, wirenic_ring_size(settings, chosen, WIRENIC_TX_RING),
				    WIRENIC_MIN_RING, WIRENIC_MAX_RING);
}

int wirenic_ringparam_check_state(const struct wirenic_judge *judge)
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
void wirenic_ringparam_follow_settings(struct wirenic *wn)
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
static int wirenic_ring_choose(const struct wirenic_judge *judge, u32 *chosen,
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

static u8 wirenic_get_data_split(const struct wirenic *wn)
{
	if (wirenic_lacks(wn, WIRENIC_LACKS_DATA_SPLIT))
		return ETHTOOL_TCP_DATA_SPLIT_UNKNOWN;
	return wirenic_settings(wn)->rx_layout == WIRENIC_RX_LAYOUT_SPLIT ?
	       ETHTOOL_TCP_DATA_SPLIT_ENABLED : ETHTOOL_TCP_DATA_SPLIT_DISABLED;
}

void wirenic_get_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			   struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack)
{
	const struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_settings *settings = wirenic_settings(wn);

	ring->rx_max_pending = settings->rx_ring_max;
	ring->tx_max_pending = settings->tx_ring_max;
	ring->rx_pending = wirenic_ring_size(settings, wn->chosen_rings, WIRENIC_RX_RING);
	ring->tx_pending = wirenic_ring_size(settings, wn->chosen_rings, WIRENIC_TX_RING);
	more->tcp_data_split = wirenic_get_data_split(wn);
#ifdef HAVE_HDS_THRESH
	more->hds_thresh = settings->rx_linear;
	more->hds_thresh_max = WIRENIC_MAX_BYTES;
#endif
}

/* Adds to @change the settings that tcp-data-split and hds-thresh stand for. */
static int wirenic_request_data_split(struct wirenic *wn, struct wirenic_change *change,
				      const struct kernel_ethtool_ringparam *more,
				      struct netlink_ext_ack *extack)
{
	u8 wanted = more->tcp_data_split;

	/* "auto" undoes an earlier "on" from ethtool, and otherwise leaves rx-layout alone. */
	if (wanted == ETHTOOL_TCP_DATA_SPLIT_UNKNOWN &&
	    netdev_remembered_data_split(wn->dev) == ETHTOOL_TCP_DATA_SPLIT_ENABLED)
		wanted = ETHTOOL_TCP_DATA_SPLIT_DISABLED;
	if (wanted != ETHTOOL_TCP_DATA_SPLIT_UNKNOWN && wanted != wirenic_get_data_split(wn))
		wirenic_change_set(change, IFLA_WIRENIC_RX_LAYOUT,
				   wanted == ETHTOOL_TCP_DATA_SPLIT_ENABLED ?
				   WIRENIC_RX_LAYOUT_SPLIT : WIRENIC_RX_LAYOUT_LINEAR);
#ifdef HAVE_HDS_THRESH
	/* Frames up to this size are not split, so hds-thresh is another name for rx-linear. */
	if (more->hds_thresh != wirenic_settings(wn)->rx_linear)
		wirenic_change_set(change, IFLA_WIRENIC_RX_LINEAR, more->hds_thresh);
#endif
	if (wirenic_change_is_empty(change))
		return 0;
	return wirenic_check_lacks(wn, WIRENIC_LACKS_DATA_SPLIT, extack);
}

/* Gives the rings the sizes in wn->chosen_rings, together with the settings in @change. */
static int wirenic_ringparam_apply(struct wirenic *wn, const struct wirenic_change *change,
				   struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;

	if (!wirenic_change_is_empty(change))
		return wirenic_config_apply(wn, change, extack);
	wirenic_ringparam_plan(&geometry, wirenic_settings(wn), wn->chosen_rings);
	return wirenic_lanes_change(wn, &geometry);
}

int wirenic_set_ringparam(struct net_device *dev, struct ethtool_ringparam *ring,
			  struct kernel_ethtool_ringparam *more, struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	struct wirenic_change change = {};
	u32 before[WIRENIC_RING_KINDS];
	int err;

	memcpy(before, wn->chosen_rings, sizeof(before));
	err = wirenic_check_lacks(wn, WIRENIC_LACKS_RINGS, extack) ?:
	      wirenic_check_lacks(wn, WIRENIC_LACKS_SET_RINGS, extack) ?:
	      wirenic_request_data_split(wn, &change, more, extack) ?:
	      wirenic_ring_choose(&judge, wn->chosen_rings, WIRENIC_RX_RING, ring->rx_pending) ?:
	      wirenic_ring_choose(&judge, wn->chosen_rings, WIRENIC_TX_RING, ring->tx_pending);
	if (!err && wirenic_change_is_empty(&change) &&
	    !memcmp(before, wn->chosen_rings, sizeof(before)))
		return 0;

	err = err ?: wirenic_check_refuses(wn, WIRENIC_REFUSES_RINGS_WITH_XSK, extack) ?:
	      wirenic_ringparam_apply(wn, &change, extack);
	if (err)
		memcpy(wn->chosen_rings, before, sizeof(before));
	else
		wirenic_reset_after(wn, WIRENIC_RESET_RINGS);
	return err;
}
