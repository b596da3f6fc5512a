// SPDX-License-Identifier: GPL-2.0
/*
 * Validates and reports the settings of one end, which are its IFLA_WIRENIC_* attributes.
 * The tables here are generated from the rows of uapi/settings.h.
 */
#include <linux/bitfield.h>
#include <linux/ctype.h>

#include "control/control.h"
#include "core/dma.h"

/* The slow_paths column of a row is packed into one number, with these fields. */
#define RX_SLOW_PATHS		GENMASK(7, 0)
#define TX_SLOW_PATHS		GENMASK(15, 8)
#define HARMLESS_UP_TO		GENMASK(31, 16)
#define NO_SLOW_PATH		0
#define RECEIVING(slow_paths)	(slow_paths)
#define SENDING(slow_paths)	((slow_paths) << 8)
#define ONLY_ABOVE(value)	((value) << 16)

/* Of the columns that follow slow_paths, the driver needs only this one. */
#define IN_PROFILES_COLUMN(...)	(!!__take_second_arg(__VA_ARGS__))

struct setting {
	size_t offset; /* in struct wirenic_settings */
	u32 min;
	u32 max;
	u32 initial;
	const char *zero; /* not NULL if 0 is valid although it is below min */
	const char *error; /* the extack message for a value that is out of range */
	u32 slow_paths;
	bool in_profiles;
};

/* Indexed by attribute. Attributes that are not settings have empty entries. */
static const struct setting settings[WIRENIC_ATTRS] = {
#define WIRENIC_SETTING(field, attribute, key, min, max, initial, zero, values, slow_paths, ...) \
	[attribute] = { offsetof(struct wirenic_settings, field), min, max, initial, zero,	\
			KBUILD_MODNAME ": " key " must be " values, slow_paths,			\
			IN_PROFILES_COLUMN(__VA_ARGS__) },
#include "uapi/settings.h"
};

const struct nla_policy wirenic_link_policy[WIRENIC_ATTRS] = {
	[IFLA_WIRENIC_UNSPEC] = { .strict_start_type = IFLA_WIRENIC_PEER + 1 },
	[IFLA_WIRENIC_PEER] = { .len = sizeof(struct ifinfomsg) },
	[IFLA_WIRENIC_PROFILE] = { .type = NLA_NUL_STRING, .len = WIRENIC_PROFILE_LEN - 1 },
	[IFLA_WIRENIC_BASED_ON] = { .type = NLA_NUL_STRING, .len = WIRENIC_PROFILE_LEN - 1 },
	[IFLA_WIRENIC_QUIRKS] = { .type = NLA_NESTED },
	[IFLA_WIRENIC_DEFAULTS] = { .type = NLA_FLAG },
	[IFLA_WIRENIC_FIXED_OFFLOADS] = { .type = NLA_U64 },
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

/* Adds a setting to @change. The caller knows that @value is valid. */
void wirenic_change_set(struct wirenic_change *change, int attr, u32 value)
{
	wirenic_set_setting(&change->settings, attr, value);
	__set_bit(attr, change->given);
}

/* Adds a setting to @change, if @value is valid. */
int wirenic_change_request(struct wirenic_change *change, int attr, u32 value,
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
	wirenic_change_set(change, attr, value);
	return 0;
}

static int wirenic_parse_setting(struct wirenic_change *change, const struct nlattr *attr,
				 struct netlink_ext_ack *extack)
{
	int err = wirenic_change_request(change, nla_type(attr), nla_get_u32(attr), extack);

	if (err)
		NL_SET_BAD_ATTR(extack, attr);
	return err;
}

static int wirenic_parse_quirks(struct wirenic_change *change, const struct nlattr *quirks,
				struct netlink_ext_ack *extack)
{
	const struct nlattr *attr;
	int left, err;

	err = nla_validate(nla_data(quirks), nla_len(quirks), IFLA_WIRENIC_QUIRK_MAX,
			   wirenic_link_policy, extack);
	if (err)
		return err;

	nla_for_each_nested(attr, quirks, left) {
		if (nla_type(attr) < WIRENIC_FIRST_QUIRK) {
			NL_SET_ERR_MSG_ATTR(extack, attr, "not a quirk");
			return -EINVAL;
		}
		err = wirenic_parse_setting(change, attr, extack);
		if (err)
			return err;
	}
	return 0;
}

static int wirenic_parse_settings(struct wirenic_change *change, struct nlattr *data[],
				  struct netlink_ext_ack *extack)
{
	int attr, err = 0;

	for (attr = 0; data[IFLA_WIRENIC_DEFAULTS] && attr < WIRENIC_ATTRS; attr++)
		if (settings[attr].in_profiles)
			wirenic_change_set(change, attr, settings[attr].initial);
	for (attr = 0; attr <= IFLA_WIRENIC_MAX && !err; attr++)
		if (wirenic_is_setting(attr) && data[attr])
			err = wirenic_parse_setting(change, data[attr], extack);
	if (!err && data[IFLA_WIRENIC_QUIRKS])
		err = wirenic_parse_quirks(change, data[IFLA_WIRENIC_QUIRKS], extack);
	return err;
}

static int wirenic_parse_offloads(struct wirenic_change *change, struct nlattr *data[],
				  struct netlink_ext_ack *extack)
{
	const struct nlattr *offloads = data[IFLA_WIRENIC_OFFLOADS];
	const struct nlattr *fixed = data[IFLA_WIRENIC_FIXED_OFFLOADS];
	const struct nlattr *mask = data[IFLA_WIRENIC_OFFLOADS_MASK];
	u64 bits = mask ? nla_get_u64(mask) : WIRENIC_OFFLOADS_USUAL;

	if (fixed || data[IFLA_WIRENIC_DEFAULTS]) {
		change->fixed_offloads = fixed ? nla_get_u64(fixed) : 0;
		__set_bit(IFLA_WIRENIC_FIXED_OFFLOADS, change->given);
	}
	if (change->fixed_offloads & ~WIRENIC_OFFLOADS_ALL) {
		NL_SET_ERR_MSG_ATTR(extack, fixed, "unknown offload");
		return -EINVAL;
	}
	if (!offloads && mask) {
		NL_SET_ERR_MSG_ATTR(extack, mask, "an offload mask needs the offloads");
		return -EINVAL;
	}
	if (!offloads)
		return 0;

	if ((nla_get_u64(offloads) | bits) & ~WIRENIC_OFFLOADS_ALL) {
		NL_SET_ERR_MSG_ATTR(extack, offloads, "unknown offload");
		return -EINVAL;
	}
	change->offloads = (change->offloads & ~bits) | (nla_get_u64(offloads) & bits);
	change->offloads_mask |= bits;
	return 0;
}

/* Refusals quote this name in the kernel's log, where any user could otherwise forge a line. */
static void wirenic_parse_based_on(struct wirenic_change *change, const struct nlattr *name)
{
	char *c;

	nla_strscpy(change->based_on, name, sizeof(change->based_on));
	for (c = change->based_on; *c; c++)
		if (isascii(*c) && iscntrl(*c))
			*c = '?';
	__set_bit(IFLA_WIRENIC_BASED_ON, change->given);
}

/* Validates the attributes in @data, and adds them to what @change already holds. */
int wirenic_config_parse(struct wirenic_change *change, struct nlattr *data[],
			 struct netlink_ext_ack *extack)
{
	const struct nlattr *based_on;
	int err;

	if (!data)
		return 0;
	err = wirenic_parse_settings(change, data, extack) ?:
	      wirenic_parse_offloads(change, data, extack);
	if (err)
		return err;

	if (data[IFLA_WIRENIC_PROFILE])
		nla_strscpy(change->profile, data[IFLA_WIRENIC_PROFILE], WIRENIC_PROFILE_LEN);
	based_on = data[IFLA_WIRENIC_BASED_ON] ?: data[IFLA_WIRENIC_PROFILE];
	if (based_on)
		wirenic_parse_based_on(change, based_on);

	/* If this kernel cannot do DMA for us, a profile still applies, only without dma. */
	if (change->settings.dma && !wirenic_dma_usable()) {
		change->settings.dma = false;
		if (!change->based_on[0]) {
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
	for (attr = 0; attr < WIRENIC_ATTRS; attr++) {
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
	for (attr = 0; attr < WIRENIC_ATTRS; attr++)
		if (wirenic_is_setting(attr))
			wirenic_set_setting(&config->settings, attr, settings[attr].initial);
	RCU_INIT_POINTER(wn->config, config);
	return 0;
}

/* Makes @change in @config, which is a copy that no reader has seen yet. */
void wirenic_config_update(struct wirenic_config *config, const struct wirenic_change *change)
{
	int attr;

	for_each_set_bit(attr, change->given, WIRENIC_ATTRS)
		if (wirenic_is_setting(attr))
			wirenic_set_setting(&config->settings, attr,
					    wirenic_get_setting(&change->settings, attr));
	config->generation++;
	wirenic_find_slow_paths(config);
	strscpy(config->profile, change->profile, sizeof(config->profile));
	if (test_bit(IFLA_WIRENIC_BASED_ON, change->given))
		strscpy(config->based_on, change->based_on, sizeof(config->based_on));
}

size_t wirenic_config_size(void)
{
	return sizeof(struct wirenic_settings) / sizeof(u32) * nla_total_size(sizeof(u32)) +
	       nla_total_size(0) + 2 * nla_total_size(WIRENIC_PROFILE_LEN) +
	       2 * nla_total_size_64bit(sizeof(u64));
}

static int wirenic_put_settings(struct sk_buff *skb, const struct wirenic_settings *values,
				int first, int last)
{
	int attr;

	for (attr = first; attr <= last; attr++)
		if (wirenic_is_setting(attr) &&
		    nla_put_u32(skb, attr, wirenic_get_setting(values, attr)))
			return -EMSGSIZE;
	return 0;
}

int wirenic_config_fill(const struct wirenic *wn, struct sk_buff *skb)
{
	const struct wirenic_config *config = wirenic_config(wn);
	struct nlattr *quirks;

	if (wirenic_put_settings(skb, &config->settings, 0, IFLA_WIRENIC_MAX))
		return -EMSGSIZE;
	/* ip looks attributes up by their whole type, so it would miss one with NLA_F_NESTED. */
	quirks = nla_nest_start_noflag(skb, IFLA_WIRENIC_QUIRKS);
	if (!quirks || wirenic_put_settings(skb, &config->settings, WIRENIC_FIRST_QUIRK,
					    IFLA_WIRENIC_QUIRK_MAX))
		return -EMSGSIZE;
	nla_nest_end(skb, quirks);

	if (config->profile[0] && nla_put_string(skb, IFLA_WIRENIC_PROFILE, config->profile))
		return -EMSGSIZE;
	if (config->based_on[0] && nla_put_string(skb, IFLA_WIRENIC_BASED_ON, config->based_on))
		return -EMSGSIZE;
	return nla_put_u64_64bit(skb, IFLA_WIRENIC_FIXED_OFFLOADS, wn->fixed_offloads,
				 IFLA_WIRENIC_NLPAD) ?:
	       nla_put_u64_64bit(skb, IFLA_WIRENIC_OFFLOADS, wirenic_features_requested(wn->dev),
				 IFLA_WIRENIC_NLPAD);
}
