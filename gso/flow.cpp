// SPDX-License-Identifier: GPL-2.0
// Reads the header fields by which a receiver chooses a queue, and matches ntuple rules against
// them.
#include "plan.hpp"
#include "steer.h"

namespace gso {
namespace {

template <size_t len>
void copy_field(u8 (&to)[len], const u8 *from)
{
	__builtin_memcpy(to, from, len);
}

template <size_t len>
bool any_bit_set(const u8 (&bytes)[len])
{
	for (const u8 byte : bytes)
		if (byte)
			return true;
	return false;
}

void read_link(const gso_request &request, const u8 *frame, const Headers &headers, gso_flow &flow)
{
	copy_field(flow.destination_mac, frame);
	copy_field(flow.source_mac, frame + eth::address_len);
	copy_field(flow.type, frame + headers.link_len - sizeof(flow.type));

	if (request.vlan_proto) {
		put16(flow.tag_type, request.vlan_proto);
		put16(flow.tag, request.vlan_tci);
	} else if (headers.link_len > eth::len) {
		copy_field(flow.tag_type, frame + eth::type);
		copy_field(flow.tag, frame + eth::len);
	} else {
		return;
	}
	flow.parts |= GSO_FLOW_TAG;
}

void read_ip(const u8 *frame, const Layer &ip, gso_flow &flow)
{
	const u8 *header = frame + ip.network;

	flow.version = ip.version;
	flow.protocol = ip.protocol;
	if (ip.version == 4) {
		__builtin_memcpy(flow.source, header + ipv4::source, ipv4::address_len);
		__builtin_memcpy(flow.destination, header + ipv4::destination, ipv4::address_len);
		flow.tos = header[1];
		return;
	}
	copy_field(flow.source, header + ipv6::source);
	copy_field(flow.destination, header + ipv6::destination);
	flow.tos = get16(header) >> 4;
	copy_field(flow.label, header + 1);
	flow.label[0] &= 0xf;
}

u64 flow_word(const gso_flow &flow, u32 at)
{
	static_assert(sizeof(gso_flow) % sizeof(u64) == 0);

	return load<u64>(reinterpret_cast<const u8 *>(&flow) + at);
}

} // namespace
} // namespace gso

using namespace gso;

bool gso_flow_read(const gso_request *request, gso_action action, const u8 *frame, u32 avail,
		   gso_flow *flow)
{
	const u32 most = min(request->len, GSO_LIMIT_HEADER);

	avail = min(avail, most);
	const Headers headers(frame, avail);

	if (needs_more_bytes(*request, headers, avail))
		return false;

	*flow = {};
	if (avail < eth::len)
		return true;
	read_link(*request, frame, headers, *flow);
	if (!headers.depth)
		return true;

	const Layer &ip = headers.outer();
	// AH has its SPI in its second word.
	const u32 at = ip.transport + (ip.protocol == proto::ah ? 4 : 0);

	read_ip(frame, ip, *flow);
	if (ip.fragment || action == GSO_FRAGMENT)
		return true;
	if (at + sizeof(flow->transport) > avail)
		return avail == most;
	copy_field(flow->transport, frame + at);
	flow->parts |= GSO_FLOW_TRANSPORT;
	return true;
}

void gso_rule_finish(gso_rule *rule)
{
	gso_flow &value = rule->value, &mask = rule->mask;

	// Absent fields read as zero. Without this, a rule for port 0 would match fragments, and a
	// rule for VLAN 0 would match untagged frames.
	mask.parts = (any_bit_set(mask.transport) ? GSO_FLOW_TRANSPORT : 0) |
		     (any_bit_set(mask.tag) || any_bit_set(mask.tag_type) ? GSO_FLOW_TAG : 0);
	value.parts = mask.parts;
	for (u32 at = 0; at < sizeof(value); at += sizeof(u64))
		store(reinterpret_cast<u8 *>(&value) + at,
		      flow_word(value, at) & flow_word(mask, at));
}

bool gso_rule_matches(const gso_rule *rule, const gso_flow *flow)
{
	for (u32 at = 0; at < sizeof(*flow); at += sizeof(u64))
		if ((flow_word(*flow, at) & flow_word(rule->mask, at)) !=
		    flow_word(rule->value, at))
			return false;
	return true;
}
