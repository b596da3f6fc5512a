// SPDX-License-Identifier: GPL-2.0
/* The settings of one end: checking, applying and reporting them. */
#include "features.h"
#include "wirenic.h"

#define FIRST_SETTING	IFLA_WIRENIC_RX_CSUM
#define LAST_SETTING	IFLA_WIRENIC_SEED
#define LAYOUTS		"linear, split, paged, fraglist, mbuf, streams or random"

struct setting {
	size_t offset;
	u32 min;
	u32 max;
	bool zero_is_off;
	const char *error;
};

#define RANGE(field, low, high, text) \
	{ offsetof(struct wirenic_settings, field), low, high, false, KBUILD_MODNAME ": " text }
#define OFF_OR(field, low, high, text) \
	{ offsetof(struct wirenic_settings, field), low, high, true, KBUILD_MODNAME ": " text }

static const struct setting settings[] = {
	[IFLA_WIRENIC_RX_CSUM] = RANGE(rx_csum, 0, WIRENIC_RX_CSUM_NONE,
				       "rx-csum must be complete, unnecessary or none"),
	[IFLA_WIRENIC_RX_LAYOUT] = RANGE(rx_layout, 0, WIRENIC_RX_LAYOUT_RANDOM,
					 "rx-layout must be " LAYOUTS),
	[IFLA_WIRENIC_RX_HEAD] = OFF_OR(rx_head, ETH_HLEN, WIRENIC_MAX_BYTES,
					"rx-head must be 0, or 14 to 65535"),
	[IFLA_WIRENIC_RX_CHUNK] = RANGE(rx_chunk, 0, WIRENIC_MAX_BYTES,
					"rx-chunk must be 0 to 65535"),
	[IFLA_WIRENIC_RX_ALIGN] = RANGE(rx_align, 0, WIRENIC_MAX_RX_ALIGN,
					"rx-align must be 0 to 63"),
	[IFLA_WIRENIC_RX_COPYBREAK] = RANGE(rx_copybreak, 0, WIRENIC_MAX_BYTES,
					    "rx-copybreak must be 0 to 65535"),
	[IFLA_WIRENIC_PAD] = RANGE(pad, 0, WIRENIC_PAD_OFF, "pad must be zero, garbage or off"),
	[IFLA_WIRENIC_WIRE_MTU] = OFF_OR(wire_mtu, ETH_MIN_MTU, ETH_MAX_MTU,
					 "wire-mtu must be 0, or 68 to 65535"),
	[IFLA_WIRENIC_TX_MAX_FRAGS] = RANGE(tx_max_frags, 0, WIRENIC_MAX_BYTES,
					    "tx-max-frags must be 0 to 65535"),
	[IFLA_WIRENIC_TX_MIN_MSS] = RANGE(tx_min_mss, 0, WIRENIC_MAX_BYTES,
					  "tx-min-mss must be 0 to 65535"),
	[IFLA_WIRENIC_TSO_MAX_SIZE] = RANGE(tso_max_size, WIRENIC_MIN_TSO_SIZE,
					    WIRENIC_MAX_TSO_SIZE,
					    "tso-max-size must be 2048 to 524280"),
	[IFLA_WIRENIC_TX_SHRED] = RANGE(tx_shred, 0, WIRENIC_MAX_BYTES,
					"tx-shred must be 0 to 65535"),
	[IFLA_WIRENIC_AUDIT] = RANGE(audit, 0, 1, "audit must be on or off"),
	[IFLA_WIRENIC_CORRUPT] = RANGE(corrupt, 0, U32_MAX, ""),
	[IFLA_WIRENIC_ALLOC_FAIL] = RANGE(alloc_fail, 0, U32_MAX, ""),
	[IFLA_WIRENIC_SEED] = RANGE(seed, 0, U32_MAX, ""),
};

const struct nla_policy wirenic_link_policy[IFLA_WIRENIC_MAX + 1] = {
	[IFLA_WIRENIC_UNSPEC] = { .strict_start_type = FIRST_SETTING },
	[IFLA_WIRENIC_PEER] = { .len = sizeof(struct ifinfomsg) },
	[FIRST_SETTING ... LAST_SETTING] = { .type = NLA_U32 },
	[IFLA_WIRENIC_PROFILE] = { .type = NLA_NUL_STRING, .len = WIRENIC_PROFILE_LEN - 1 },
	[IFLA_WIRENIC_OFFLOADS] = NLA_POLICY_MASK(NLA_U64, WIRENIC_OFFLOADS_ALL),
	[IFLA_WIRENIC_OFFLOADS_MASK] = NLA_POLICY_MASK(NLA_U64, WIRENIC_OFFLOADS_ALL),
	[IFLA_WIRENIC_NLPAD] = { .type = NLA_FLAG },
};

static u32 get_value(const struct wirenic_settings *values, int attr)
{
	return *(const u32 *)((const void *)values + settings[attr].offset);
}

static void set_value(struct wirenic_settings *values, int attr, u32 value)
{
	*(u32 *)((void *)values + settings[attr].offset) = value;
}

static int request_value(struct wirenic_change *change, int attr, u32 value,
			 struct netlink_ext_ack *extack)
{
	const struct setting *setting = &settings[attr];

	if ((value < setting->min && (value || !setting->zero_is_off)) || value > setting->max) {
		if (extack)
			extack->_msg = setting->error;
		return -ERANGE;
	}
	if (attr == IFLA_WIRENIC_RX_ALIGN && NET_IP_ALIGN &&
	    !IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS) && !IS_ENABLED(CONFIG_UML) &&
	    value % 4) {
		NL_SET_ERR_MSG_MOD(extack, "rx-align must be a multiple of 4 on this CPU");
		return -ERANGE;
	}
	set_value(&change->settings, attr, value);
	change->given |= BIT(attr);
	return 0;
}

/* Adds to what @change already holds. */
int wirenic_config_parse(struct wirenic_change *change, struct nlattr *data[],
			 struct netlink_ext_ack *extack)
{
	const struct nlattr *offloads, *mask;
	int attr, err;

	if (!data)
		return 0;

	for (attr = FIRST_SETTING; attr <= LAST_SETTING; attr++) {
		if (!data[attr])
			continue;
		err = request_value(change, attr, nla_get_u32(data[attr]), extack);
		if (err) {
			NL_SET_BAD_ATTR(extack, data[attr]);
			return err;
		}
	}

	offloads = data[IFLA_WIRENIC_OFFLOADS];
	mask = data[IFLA_WIRENIC_OFFLOADS_MASK];
	if (offloads) {
		u64 bits = mask ? nla_get_u64(mask) : WIRENIC_OFFLOADS_ALL;

		change->offloads = (change->offloads & ~bits) | (nla_get_u64(offloads) & bits);
		change->offloads_mask |= bits;
	} else if (mask) {
		NL_SET_ERR_MSG_ATTR(extack, mask, "an offload mask needs the offloads");
		return -EINVAL;
	}

	if (data[IFLA_WIRENIC_PROFILE])
		nla_strscpy(change->profile, data[IFLA_WIRENIC_PROFILE], WIRENIC_PROFILE_LEN);
	return 0;
}

int wirenic_config_init(struct wirenic *wn)
{
	struct wirenic_config *config = kzalloc(sizeof(*config), GFP_KERNEL_ACCOUNT);

	if (!config)
		return -ENOMEM;
	config->settings.rx_align = WIRENIC_DEFAULT_RX_ALIGN;
	config->settings.tso_max_size = WIRENIC_MAX_TSO_SIZE;
	RCU_INIT_POINTER(wn->config, config);
	return 0;
}

/* The core lowers the stack's limits with ours, and would never raise them again. */
static void set_tso_max_size(struct net_device *dev, unsigned int size)
{
	bool held_down = dev->gso_max_size == dev->tso_max_size &&
			 dev->gso_max_size < GSO_LEGACY_MAX_SIZE;

	netif_set_tso_max_size(dev, size);
	if (held_down)
		netif_raise_gso_max_size(dev, min(size, GSO_LEGACY_MAX_SIZE));
}

int wirenic_config_apply(struct wirenic *wn, const struct wirenic_change *change)
{
	struct wirenic_config *old = rtnl_dereference(wn->config);
	struct wirenic_config *config;
	int attr;

	config = kmemdup(old, sizeof(*old), GFP_KERNEL_ACCOUNT);
	if (!config)
		return -ENOMEM;

	for (attr = FIRST_SETTING; attr <= LAST_SETTING; attr++)
		if (change->given & BIT(attr))
			set_value(&config->settings, attr, get_value(&change->settings, attr));
	config->generation++;
	strscpy(config->profile, change->profile, sizeof(config->profile));

	/* The ICMP error for a packet that is too big needs its route. */
	if (config->settings.wire_mtu)
		netif_keep_dst(wn->dev);
	if (config->settings.tso_max_size != old->settings.tso_max_size)
		set_tso_max_size(wn->dev, config->settings.tso_max_size);

	if (config->settings.rx_layout != old->settings.rx_layout)
		netdev_forget_data_split(wn->dev);

	rcu_assign_pointer(wn->config, config);
	kfree_rcu(old, rcu);

	if (change->offloads_mask)
		wirenic_features_request(wn->dev, change->offloads, change->offloads_mask);
	return 0;
}

int wirenic_config_set(struct wirenic *wn, int attr, u32 value, struct netlink_ext_ack *extack)
{
	struct wirenic_change change = {};

	return request_value(&change, attr, value, extack) ?: wirenic_config_apply(wn, &change);
}

size_t wirenic_config_size(void)
{
	return (LAST_SETTING - FIRST_SETTING + 1) * nla_total_size(sizeof(u32)) +
	       nla_total_size(WIRENIC_PROFILE_LEN) + nla_total_size_64bit(sizeof(u64));
}

int wirenic_config_fill(const struct wirenic *wn, struct sk_buff *skb)
{
	const struct wirenic_config *config = wirenic_config(wn);
	int attr;

	for (attr = FIRST_SETTING; attr <= LAST_SETTING; attr++)
		if (nla_put_u32(skb, attr, get_value(&config->settings, attr)))
			return -EMSGSIZE;
	if (config->profile[0] && nla_put_string(skb, IFLA_WIRENIC_PROFILE, config->profile))
		return -EMSGSIZE;
	return nla_put_u64_64bit(skb, IFLA_WIRENIC_OFFLOADS, wirenic_features_requested(wn->dev),
				 IFLA_WIRENIC_NLPAD);
}
