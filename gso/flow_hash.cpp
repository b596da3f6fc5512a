// SPDX-License-Identifier: GPL-2.0
// Computes the RSS hash of the fields that the user has chosen, as with ethtool's rx-flow-hash.
#include "protocol.hpp"
#include "steer.h"

namespace gso {
namespace {

constexpr u32 addresses = GSO_FIELD_SOURCE | GSO_FIELD_DESTINATION;
constexpr u32 ports = GSO_FIELD_SOURCE_PORT | GSO_FIELD_DESTINATION_PORT;
constexpr u32 link_fields = GSO_FIELD_VLAN | GSO_FIELD_DESTINATION_MAC;

// enum gso_flow_kind lists the IPv6 kinds in the same order as the IPv4 kinds, at this distance.
constexpr int ipv6_kinds = GSO_KIND_TCP6 - GSO_KIND_TCP4;

gso_flow_kind as_ipv4(gso_flow_kind kind)
{
	return kind < GSO_KIND_TCP6 ? kind : static_cast<gso_flow_kind>(kind - ipv6_kinds);
}

gso_flow_kind kind_by_protocol(const gso_flow &flow)
{
	if (!(flow.parts & GSO_FLOW_TRANSPORT))
		return GSO_KIND_OTHER4;
	switch (flow.protocol) {
	case proto::tcp:
		return GSO_KIND_TCP4;
	case proto::udp:
		return GSO_KIND_UDP4;
	case proto::sctp:
		return GSO_KIND_SCTP4;
	case proto::esp:
	case proto::ah:
		return GSO_KIND_IPSEC4;
	default:
		return GSO_KIND_OTHER4;
	}
}

struct Hasher {
	const gso_rss &rss;
	u32 fields;
	gso_symmetry symmetry;
	u32 position = 0;
	u32 hash = 0;

	void add(u8 byte)
	{
		hash ^= rss.byte[position][byte];
		if (++position == GSO_RSS_INPUT_LEN)
			position = 0;
	}

	void add(gso_field field, const u8 *bytes, u32 len)
	{
		for (u32 i = 0; fields & field && i < len; i++)
			add(bytes[i]);
	}

	void add_pair(gso_field first, const u8 *from, gso_field second, const u8 *to, u32 len)
	{
		if (symmetry == GSO_ASYMMETRIC) {
			add(first, from, len);
			add(second, to, len);
			return;
		}
		for (u32 i = 0; fields & first && i < len; i++)
			add(symmetry == GSO_SYMMETRIC_XOR ? from[i] ^ to[i] : from[i] | to[i]);
		for (u32 i = 0; fields & second && i < len; i++)
			add(from[i] ^ to[i]);
	}
};

} // namespace
} // namespace gso

using namespace gso;

gso_flow_kind gso_flow_kind_of(const gso_flow *flow)
{
	if (!flow->version)
		return GSO_KIND_NOT_IP;
	return static_cast<gso_flow_kind>(kind_by_protocol(*flow) +
					  (flow->version == 6 ? ipv6_kinds : 0));
}

u32 gso_default_fields(gso_flow_kind kind)
{
	if (kind == GSO_KIND_NOT_IP)
		return 0;
	return addresses | (as_ipv4(kind) <= GSO_KIND_UDP4 ? ports : 0);
}

u32 gso_possible_fields(gso_flow_kind kind)
{
	if (kind == GSO_KIND_NOT_IP)
		return link_fields;
	return link_fields | addresses | GSO_FIELD_PROTOCOL |
	       (as_ipv4(kind) <= GSO_KIND_SCTP4 ? ports : 0) |
	       (kind >= GSO_KIND_TCP6 ? GSO_FIELD_LABEL : 0);
}

bool gso_fields_are_symmetric(u32 fields)
{
	return !fields || fields == addresses || fields == ports || fields == (addresses | ports);
}

gso_hash gso_flow_hash(const gso_rss *rss, const gso_flow *flow, u32 fields, gso_symmetry symmetry)
{
	// Leave out the priority bits. They may change within a flow, which must stay on its queue.
	const u8 vlan_id[] = {static_cast<u8>(flow->tag[0] & 0xf), flow->tag[1]};
	Hasher hasher{*rss, fields, symmetry};

	if (!fields)
		return {0, GSO_HASH_NONE};
	hasher.add_pair(GSO_FIELD_SOURCE, flow->source, GSO_FIELD_DESTINATION, flow->destination,
			flow->version == 4 ? ipv4::address_len : ipv6::address_len);
	hasher.add_pair(GSO_FIELD_SOURCE_PORT, flow->transport, GSO_FIELD_DESTINATION_PORT,
			flow->transport + ports_len / 2, ports_len / 2);
	hasher.add(GSO_FIELD_LABEL, flow->label, sizeof(flow->label));
	hasher.add(GSO_FIELD_PROTOCOL, &flow->protocol, sizeof(flow->protocol));
	hasher.add(GSO_FIELD_VLAN, vlan_id, sizeof(vlan_id));
	hasher.add(GSO_FIELD_DESTINATION_MAC, flow->destination_mac, eth::address_len);
	return {hasher.hash, fields & ports ? GSO_HASH_L4 : GSO_HASH_L3};
}
