// SPDX-License-Identifier: GPL-2.0
/* Putting what an ethtool rule matches in the engine's terms. */
#include "control/steering.h"

#define FLOW_FLAGS	(FLOW_EXT | FLOW_MAC_EXT | FLOW_RSS)

/* Each of these serves for a rule's value and for its mask. */
typedef void translator(struct gso_flow *flow, const union ethtool_flow_union *from);

static void ether(struct gso_flow *flow, const union ethtool_flow_union *from)
{
	memcpy(flow->destination_mac, from->ether_spec.h_dest, ETH_ALEN);
	memcpy(flow->source_mac, from->ether_spec.h_source, ETH_ALEN);
	memcpy(flow->type, &from->ether_spec.h_proto, sizeof(flow->type));
}

/* All specifications for a version of IP start alike: with ports, an SPI or any four bytes. */
static void ipv4(struct gso_flow *flow, const union ethtool_flow_union *from)
{
	const struct ethtool_usrip4_spec *spec = &from->usr_ip4_spec;

	memcpy(flow->source, &spec->ip4src, sizeof(spec->ip4src));
	memcpy(flow->destination, &spec->ip4dst, sizeof(spec->ip4dst));
	memcpy(flow->transport, &spec->l4_4_bytes, sizeof(flow->transport));
	flow->tos = spec->tos;
	flow->protocol = spec->proto;
}

static void ipv6(struct gso_flow *flow, const union ethtool_flow_union *from)
{
	const struct ethtool_usrip6_spec *spec = &from->usr_ip6_spec;

	memcpy(flow->source, spec->ip6src, sizeof(flow->source));
	memcpy(flow->destination, spec->ip6dst, sizeof(flow->destination));
	memcpy(flow->transport, &spec->l4_4_bytes, sizeof(flow->transport));
	flow->tos = spec->tclass;
	flow->protocol = spec->l4_proto;
}

static const struct flow_type {
	translator *translate;
	u8 version;
	u8 protocol; /* 0 if the rule gives it */
} flow_types[] = {
	[ETHER_FLOW]		= { ether },
	[IPV4_USER_FLOW]	= { ipv4, 4 },
	[TCP_V4_FLOW]		= { ipv4, 4, IPPROTO_TCP },
	[UDP_V4_FLOW]		= { ipv4, 4, IPPROTO_UDP },
	[SCTP_V4_FLOW]		= { ipv4, 4, IPPROTO_SCTP },
	[AH_V4_FLOW]		= { ipv4, 4, IPPROTO_AH },
	[ESP_V4_FLOW]		= { ipv4, 4, IPPROTO_ESP },
	[IPV6_USER_FLOW]	= { ipv6, 6 },
	[TCP_V6_FLOW]		= { ipv6, 6, IPPROTO_TCP },
	[UDP_V6_FLOW]		= { ipv6, 6, IPPROTO_UDP },
	[SCTP_V6_FLOW]		= { ipv6, 6, IPPROTO_SCTP },
	[AH_V6_FLOW]		= { ipv6, 6, IPPROTO_AH },
	[ESP_V6_FLOW]		= { ipv6, 6, IPPROTO_ESP },
};

static void extend(struct gso_flow *flow, const struct ethtool_flow_ext *from, u32 flags)
{
	if (flags & FLOW_EXT) {
		memcpy(flow->tag_type, &from->vlan_etype, sizeof(flow->tag_type));
		memcpy(flow->tag, &from->vlan_tci, sizeof(flow->tag));
	}
	if (flags & FLOW_MAC_EXT)
		memcpy(flow->destination_mac, from->h_dest, ETH_ALEN);
}

/* Returns why it cannot, or NULL. */
const char *wirenic_rule_match(struct gso_rule *match, const struct ethtool_rx_flow_spec *spec)
{
	u32 index = spec->flow_type & ~FLOW_FLAGS;
	const struct flow_type *type;

	if (index >= ARRAY_SIZE(flow_types) || !flow_types[index].translate)
		return "no rule can have this flow type";
	if (spec->flow_type & FLOW_EXT && (spec->m_ext.data[0] || spec->m_ext.data[1]))
		return "a rule cannot match user-def";
	if (spec->flow_type & FLOW_MAC_EXT && index == ETHER_FLOW)
		return "an ether rule has dst, and no dst-mac";

	type = &flow_types[index];
	*match = (struct gso_rule){};
	type->translate(&match->value, &spec->h_u);
	type->translate(&match->mask, &spec->m_u);
	extend(&match->value, &spec->h_ext, spec->flow_type);
	extend(&match->mask, &spec->m_ext, spec->flow_type);

	if (type->version) {
		match->value.version = type->version;
		match->mask.version = U8_MAX;
	}
	if (type->protocol) {
		match->value.protocol = type->protocol;
		match->mask.protocol = U8_MAX;
	}
	gso_rule_finish(match);
	return NULL;
}
