// SPDX-License-Identifier: GPL-2.0
/*
 * Translates the match of an ntuple rule from ethtool's flow spec to the engine's struct gso_rule.
 */
#include "control/steering.h"

/* A translator is called twice: once for the rule's value, and once for its mask. */
typedef void translator(struct gso_flow *flow, const union ethtool_flow_union *from);

static void wirenic_match_ether(struct gso_flow *flow, const union ethtool_flow_union *from)
{
	memcpy(flow->destination_mac, from->ether_spec.h_dest, ETH_ALEN);
	memcpy(flow->source_mac, from->ether_spec.h_source, ETH_ALEN);
	memcpy(flow->type, &from->ether_spec.h_proto, sizeof(flow->type));
}

/*
 * All the specs for one version of IP share a layout: the addresses, four bytes that hold the ports
 * or the SPI, and the TOS. So the most general spec can stand for them all.
 */
static void wirenic_match_ipv4(struct gso_flow *flow, const union ethtool_flow_union *from)
{
	const struct ethtool_usrip4_spec *spec = &from->usr_ip4_spec;

	memcpy(flow->source, &spec->ip4src, sizeof(spec->ip4src));
	memcpy(flow->destination, &spec->ip4dst, sizeof(spec->ip4dst));
	memcpy(flow->transport, &spec->l4_4_bytes, sizeof(flow->transport));
	flow->tos = spec->tos;
	flow->protocol = spec->proto;
}

static void wirenic_match_ipv6(struct gso_flow *flow, const union ethtool_flow_union *from)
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
	u8 protocol; /* 0 if the rule itself gives the protocol */
} flow_types[] = {
	[ETHER_FLOW]		= { wirenic_match_ether },
	[IPV4_USER_FLOW]	= { wirenic_match_ipv4, 4 },
	[TCP_V4_FLOW]		= { wirenic_match_ipv4, 4, IPPROTO_TCP },
	[UDP_V4_FLOW]		= { wirenic_match_ipv4, 4, IPPROTO_UDP },
	[SCTP_V4_FLOW]		= { wirenic_match_ipv4, 4, IPPROTO_SCTP },
	[AH_V4_FLOW]		= { wirenic_match_ipv4, 4, IPPROTO_AH },
	[ESP_V4_FLOW]		= { wirenic_match_ipv4, 4, IPPROTO_ESP },
	[IPV6_USER_FLOW]	= { wirenic_match_ipv6, 6 },
	[TCP_V6_FLOW]		= { wirenic_match_ipv6, 6, IPPROTO_TCP },
	[UDP_V6_FLOW]		= { wirenic_match_ipv6, 6, IPPROTO_UDP },
	[SCTP_V6_FLOW]		= { wirenic_match_ipv6, 6, IPPROTO_SCTP },
	[AH_V6_FLOW]		= { wirenic_match_ipv6, 6, IPPROTO_AH },
	[ESP_V6_FLOW]		= { wirenic_match_ipv6, 6, IPPROTO_ESP },
};

static void wirenic_match_flow_ext(struct gso_flow *flow, const struct ethtool_flow_ext *from,
				   u32 flags)
{
	if (flags & FLOW_EXT) {
		memcpy(flow->tag_type, &from->vlan_etype, sizeof(flow->tag_type));
		memcpy(flow->tag, &from->vlan_tci, sizeof(flow->tag));
	}
	if (flags & FLOW_MAC_EXT)
		memcpy(flow->destination_mac, from->h_dest, ETH_ALEN);
}

/* Fills in @match. Returns NULL, or the reason why @spec is not supported. */
const char *wirenic_rule_parse_match(struct gso_rule *match,
				     const struct ethtool_rx_flow_spec *spec)
{
	u32 index = wirenic_rule_type(spec);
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
	wirenic_match_flow_ext(&match->value, &spec->h_ext, spec->flow_type);
	wirenic_match_flow_ext(&match->mask, &spec->m_ext, spec->flow_type);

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
