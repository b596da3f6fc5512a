// SPDX-License-Identifier: GPL-2.0
/*
 * Validates, applies and reports the settings of one end, which are its IFLA_WIRENIC_* attributes.
 * The tables here are generated from the rows of uapi/settings.h.
 */
#include <linux/bitfield.h>

#include "control/control.h"
#include "control/ptp.h"
#include "core/dma.h"

/* The slow_paths column of a row is packed into one number, with these fields. */
#define RX_SLOW_PATHS		GENMASK(7, 0)
#define TX_SLOW_PATHS		GENMASK(15, 8)
#define HARMLESS_UP_TO		GENMASK(31, 16)
#define NO_SLOW_PATH		0
#define RECEIVING(slow_paths)	(slow_paths)
#define SENDING(slow_paths)	((slow_paths) << 8)
#define ONLY_ABOVE(value)	((value) << 16)

struct setting {
	size_t offset; /* in struct wirenic_settings */
	u32 min;
	u32 max;
	u32 initial;
	const char *zero; /* not NULL if 0 is valid although it is below min */
	const char *error; /* the extack message for a value that is out of range */
	u32 slow_paths;
};

/* Indexed by attribute. Attributes that are not settings have empty entries. */
static const struct setting settings[IFLA_WIRENIC_MAX + 1] = {
#define WIRENIC_SETTING(field, attribute, key, min, max, initial, zero, values, slow_paths, ...) \
	[attribute] = { offsetof(struct wirenic_settings, field), min, max, initial, zero,	\
			KBUILD_MODNAME ": " key " must be " values, slow_paths },
#include "uapi/settings.h"
};

const struct nla_policy wirenic_link_policy[IFLA_WIRENIC_MAX + 1] = {
	[IFLA_WIRENIC_UNSPEC] = { .strict_start_type = IFLA_WIRENIC_PEER + 1 },
	[IFLA_WIRENIC_PEER] = { .len = sizeof(struct ifinfomsg) },
	[IFLA_WIRENIC_PROFILE] = { .type = NLA_NUL_STRING, .len = WIRENIC_PROFILE_LEN - 1 },
	[IFLA_WIRENIC_OFFLOADS] = { .type = NLA_U64 },
	[IFLA_WIRENIC_OFFLOADS_MASK] = { .type = NLA_U64 },
	[IFLA_WIRENIC_NLPAD] = { .type = NLA_FLAG },
#define WIRENIC_SETTING(field, attribute, ...) \
	[attribute] = { .type = NLA_U32, .len = sizeof_field(struct wirenic_settings, field) },
#include "uapi/settings.h"
};

static bool wirenic_is_setting(int attr)
{
	return settings[attr].error;
}

static u32 wirenic_get_setting(const struct wirenic_settings *values, int attr)
{
	return *(const u32 *)((const void *)values + settings[attr].offset);
}

static void wirenic_set_setting(struct wirenic_settings *values, int attr, u32 value)
{
	*(u32 *)((void *)values + settings[attr].offset) = value;
}

static int wirenic_request_setting(struct wirenic_change *change, int attr, u32 value,
				   struct netlink_ext_ack *extack)
{
	const struct setting *setting = &settings[attr];

	/* Comparing distances from the minimum also works for a signed range. */
	if (value - setting->min > setting->max - setting->min && (value || !setting->zero)) {
		if (extack)
			extack->_msg = setting->error;
		return -ERANGE;
	}
	if ((attr == IFLA_WIRENIC_RX_ALIGN || attr == IFLA_WIRENIC_RX_COPY_ALIGN) && NET_IP_ALIGN &&
	    !IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS) && !IS_ENABLED(CONFIG_UML) &&
	    value % 4) {
		NL_SET_ERR_MSG_MOD(extack, "an alignment must be a multiple of 4 on this CPU");
		return -ERANGE;
	}
	wirenic_set_setting(&change->settings, attr, value);
	__set_bit(attr, change->given);
	return 0;
}

/* Validates the attributes in @data, and adds them to what @change already holds. */
int wirenic_config_parse(struct wirenic_change *change, struct nlattr *data[],
			 struct netlink_ext_ack *extack)
{
	const struct nlattr *offloads, *mask;
	int attr, err;

	if (!data)
		return 0;

	for (attr = 0; attr <= IFLA_WIRENIC_MAX; attr++) {
		if (!wirenic_is_setting(attr) || !data[attr])
			continue;
		err = wirenic_request_setting(change, attr, nla_get_u32(data[attr]), extack);
		if (err) {
			NL_SET_BAD_ATTR(extack, data[attr]);
			return err;
		}
	}

	offloads = data[IFLA_WIRENIC_OFFLOADS];
	mask = data[IFLA_WIRENIC_OFFLOADS_MASK];
	if (offloads) {
		u64 bits = mask ? nla_get_u64(mask) :
				  WIRENIC_OFFLOADS_ALL & ~WIRENIC_OFFLOADS_STACK;

		if ((nla_get_u64(offloads) | bits) & ~WIRENIC_OFFLOADS_ALL) {
			NL_SET_ERR_MSG_ATTR(extack, offloads, "unknown offload");
			return -EINVAL;
		}
		change->offloads = (change->offloads & ~bits) | (nla_get_u64(offloads) & bits);
		change->offloads_mask |= bits;
	} else if (mask) {
		NL_SET_ERR_MSG_ATTR(extack, mask, "an offload mask needs the offloads");
		return -EINVAL;
	}

	if (data[IFLA_WIRENIC_PROFILE])
		nla_strscpy(change->profile, data[IFLA_WIRENIC_PROFILE], WIRENIC_PROFILE_LEN);

	/* If this kernel cannot do DMA for us, a profile still applies, only without dma. */
	if (change->settings.dma && !wirenic_dma_usable()) {
		change->settings.dma = false;
		if (!change->profile[0]) {
			NL_SET_ERR_MSG_MOD(extack, "dma needs a kernel with direct DMA");
			return -EOPNOTSUPP;
		}
	}
	return 0;
}

/* Works out which fast paths the settings rule out, so that the data path need not test each. */
static void wirenic_find_slow_paths(struct wirenic_config *config)
{
	int attr;

	config->rx_slow_paths = 0;
	config->tx_slow_paths = 0;
	for (attr = 0; attr <= IFLA_WIRENIC_MAX; attr++) {
		const struct setting *setting = &settings[attr];
		u32 harmless = FIELD_GET(HARMLESS_UP_TO, setting->slow_paths);
		u32 value = wirenic_get_setting(&config->settings, attr);

		if (value == setting->initial || (harmless && value <= harmless))
			continue;
		config->rx_slow_paths |= FIELD_GET(RX_SLOW_PATHS, setting->slow_paths);
		config->tx_slow_paths |= FIELD_GET(TX_SLOW_PATHS, setting->slow_paths);
	}
}

int wirenic_config_init(struct wirenic *wn)
{
	struct wirenic_config *config = kzalloc(sizeof(*config), GFP_KERNEL_ACCOUNT);
	int attr;

	if (!config)
		return -ENOMEM;
	for (attr = 0; attr <= IFLA_WIRENIC_MAX; attr++)
		if (wirenic_is_setting(attr))
			wirenic_set_setting(&config->settings, attr, settings[attr].initial);
	RCU_INIT_POINTER(wn->config, config);
	return 0;
}

/*
 * netif_set_tso_max_size() lowers gso_max_size to fit, but never raises it. If the old limit was
 * what held gso_max_size down, let it rise with the new one.
 */
static void wirenic_set_tso_max_size(struct net_device *dev, unsigned int size)
{
	bool held_down = dev->gso_max_size == dev->tso_max_size &&
			 dev->gso_max_size < GSO_LEGACY_MAX_SIZE;

	netif_set_tso_max_size(dev, size);
	if (held_down)
		netif_raise_gso_max_size(dev, min(size, GSO_LEGACY_MAX_SIZE));
}

static int wirenic_set_dma(struct wirenic *wn, bool on)
{
	struct wirenic_geometry geometry = wn->geometry;

	geometry.dma = on ? wirenic_dma_device(wn) : NULL;
	if (on && !geometry.dma)
		return -ENOMEM;
	return geometry.dma == wn->geometry.dma ? 0 : wirenic_lanes_change(wn, &geometry);
}

/*
 * Replaces the end's config with a changed copy, so that the data path sees all of the change or
 * none of it. On failure the settings stay as they were.
 */
int wirenic_config_apply(struct wirenic *wn, const struct wirenic_change *change)
{
	struct wirenic_config *old = rtnl_dereference(wn->config);
	struct wirenic_config *config;
	int attr, err;

	config = kmemdup(old, sizeof(*old), GFP_KERNEL_ACCOUNT);
	if (!config)
		return -ENOMEM;

	for_each_set_bit(attr, change->given, IFLA_WIRENIC_MAX + 1)
		wirenic_set_setting(&config->settings, attr,
				    wirenic_get_setting(&change->settings, attr));
	config->generation++;
	wirenic_find_slow_paths(config);
	strscpy(config->profile, change->profile, sizeof(config->profile));

	err = wirenic_set_dma(wn, config->settings.dma) ?: wirenic_ptp_apply(wn, &config->settings);
	if (err) {
		wirenic_set_dma(wn, old->settings.dma);
		kfree(config);
		return err;
	}

	/* Keep each skb's route, which is needed to send an ICMP error if the packet is too big. */
	if (config->settings.wire_mtu)
		netif_keep_dst(wn->dev);
	if (config->settings.tso_max_size != old->settings.tso_max_size)
		wirenic_set_tso_max_size(wn->dev, config->settings.tso_max_size);

	if (config->settings.rx_layout != old->settings.rx_layout)
		netdev_forget_data_split(wn->dev);
	netdev_remember_hds_thresh(wn->dev, config->settings.rx_linear);

	rcu_assign_pointer(wn->config, config);
	kfree_rcu(old, rcu);

	if (change->offloads_mask)
		wirenic_features_request(wn->dev, change->offloads, change->offloads_mask);
	return 0;
}

/* Changes a single setting, for the ethtool operations that stand for one. */
int wirenic_config_set(struct wirenic *wn, int attr, u32 value, struct netlink_ext_ack *extack)
{
	struct wirenic_change change = {};

	return wirenic_request_setting(&change, attr, value, extack) ?:
	       wirenic_config_apply(wn, &change);
}

size_t wirenic_config_size(void)
{
	return sizeof(struct wirenic_settings) / sizeof(u32) * nla_total_size(sizeof(u32)) +
	       nla_total_size(WIRENIC_PROFILE_LEN) + nla_total_size_64bit(sizeof(u64));
}

int wirenic_config_fill(const struct wirenic *wn, struct sk_buff *skb)
{
	const struct wirenic_config *config = wirenic_config(wn);
	int attr;

	for (attr = 0; attr <= IFLA_WIRENIC_MAX; attr++)
		if (wirenic_is_setting(attr) &&
		    nla_put_u32(skb, attr, wirenic_get_setting(&config->settings, attr)))
			return -EMSGSIZE;
	if (config->profile[0] && nla_put_string(skb, IFLA_WIRENIC_PROFILE, config->profile))
		return -EMSGSIZE;
	return nla_put_u64_64bit(skb, IFLA_WIRENIC_OFFLOADS, wirenic_features_requested(wn->dev),
				 IFLA_WIRENIC_NLPAD);
}
