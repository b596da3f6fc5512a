// SPDX-License-Identifier: GPL-2.0
/* ethtool -N rx-flow-hash: chooses which fields an RSS context hashes for each kind of flow. */
#include "control/control.h"
#include "control/steering.h"

static const struct {
	u32 ethtool;
	enum gso_field engine;
} hash_fields[] = {
	{ RXH_IP_SRC, GSO_FIELD_SOURCE },
	{ RXH_IP_DST, GSO_FIELD_DESTINATION },
	{ RXH_L4_B_0_1, GSO_FIELD_SOURCE_PORT },
	{ RXH_L4_B_2_3, GSO_FIELD_DESTINATION_PORT },
	{ RXH_IP6_FL, GSO_FIELD_LABEL },
	{ RXH_L3_PROTO, GSO_FIELD_PROTOCOL },
	{ RXH_VLAN, GSO_FIELD_VLAN },
	{ RXH_L2DA, GSO_FIELD_DESTINATION_MAC },
};

/* Returns an enum gso_flow_kind, or an error. */
static int wirenic_flow_type_to_kind(u32 flow_type)
{
	switch (flow_type) {
	case TCP_V4_FLOW:
		return GSO_KIND_TCP4;
	case UDP_V4_FLOW:
		return GSO_KIND_UDP4;
	case SCTP_V4_FLOW:
		return GSO_KIND_SCTP4;
	case AH_V4_FLOW:
	case ESP_V4_FLOW:
	case AH_ESP_V4_FLOW:
		return GSO_KIND_IPSEC4;
	case IPV4_FLOW:
		return GSO_KIND_OTHER4;
	case TCP_V6_FLOW:
		return GSO_KIND_TCP6;
	case UDP_V6_FLOW:
		return GSO_KIND_UDP6;
	case SCTP_V6_FLOW:
		return GSO_KIND_SCTP6;
	case AH_V6_FLOW:
	case ESP_V6_FLOW:
	case AH_ESP_V6_FLOW:
		return GSO_KIND_IPSEC6;
	case IPV6_FLOW:
		return GSO_KIND_OTHER6;
	case ETHER_FLOW:
		return GSO_KIND_NOT_IP;
	default:
		return -EOPNOTSUPP;
	}
}

int wirenic_get_rxfh_fields(struct net_device *dev, struct ethtool_rxfh_fields *info)
{
	const struct wirenic_rss *rss = wirenic_rss_context(netdev_priv(dev), info->rss_context);
	int i, kind = wirenic_flow_type_to_kind(info->flow_type);

	if (kind < 0 || wirenic_lacks(netdev_priv(dev), WIRENIC_LACKS_HASH_FIELDS))
		return -EOPNOTSUPP;
	if (!rss)
		return -ENOENT;

	info->data = 0;
	for (i = 0; i < ARRAY_SIZE(hash_fields); i++)
		if (rss->fields[kind] & hash_fields[i].engine)
			info->data |= hash_fields[i].ethtool;
	return 0;
}

int wirenic_set_rxfh_fields(struct net_device *dev, const struct ethtool_rxfh_fields *info,
			    struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic_rss *rss = wirenic_rss_context(wn, info->rss_context);
	int i, kind = wirenic_flow_type_to_kind(info->flow_type);
	u32 unknown = info->data, fields = 0;
	int err;

	err = wirenic_check_lacks(wn, WIRENIC_LACKS_HASH_FIELDS, extack) ?:
	      wirenic_check_lacks(wn, WIRENIC_LACKS_SET_HASH_FIELDS, extack);
	if (err)
		return err;
	if (kind < 0)
		return wirenic_refuse(dev, extack, kind, "this kind of flow has no hash fields");
	if (!rss)
		return wirenic_refuse(dev, extack, -ENOENT, "there is no such RSS context");

	for (i = 0; i < ARRAY_SIZE(hash_fields); i++) {
		if (info->data & hash_fields[i].ethtool)
			fields |= hash_fields[i].engine;
		unknown &= ~hash_fields[i].ethtool;
	}
	if (unknown || fields & ~gso_possible_fields(kind))
		return wirenic_refuse(dev, extack, -EINVAL,
				      "this kind of flow cannot be hashed by such a field");
	if (rss->symmetry != GSO_ASYMMETRIC && !gso_fields_are_symmetric(fields))
		return wirenic_refuse(dev, extack, -EINVAL,
				      "a symmetric hash needs symmetric fields");

	if (rss->fields[kind] == fields)
		return 0;
	/* Fields that are put back follow rss-udp-addresses again. */
	if (!info->rss_context)
		__assign_bit(kind, &wn->steering.chosen_fields,
			     fields != wirenic_rss_default_fields(&wn->steering, kind));
	WRITE_ONCE(rss->fields[kind], fields);
	wirenic_steering_changed(&wn->steering);
	wirenic_reset_after(wn, info->rss_context ? 0 : WIRENIC_RESET_RSS);
	return 0;
}
