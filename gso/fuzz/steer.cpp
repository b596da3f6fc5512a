// SPDX-License-Identifier: GPL-2.0
// Steering a packet once must do what steering each of its frames would.
#include "gso/steer.h"

#include <algorithm>
#include <cstring>

#include "gso/fuzz/input.hpp"

namespace fuzz {
namespace {

const gso_rss &key()
{
	static const gso_rss rss = [] {
		gso_rss expanded;

		gso_rss_init(&expanded, noise(GSO_RSS_KEY_LEN).data());
		return expanded;
	}();

	return rss;
}

// As the driver does: from the linear part if that will do, and otherwise from a copy.
gso_flow read(const gso_request &request, gso_action action, View bytes, size_t linear)
{
	const Bytes head = slice(bytes, 0, linear), copy = slice(bytes, 0, GSO_LIMIT_HEADER);
	gso_flow flow;

	if (!gso_flow_read(&request, action, head.data(), head.size(), &flow))
		FUZZ_CHECK(gso_flow_read(&request, action, copy.data(), copy.size(), &flow));
	return flow;
}

void check_hash(const gso_flow &flow, const gso_inspection &inspection)
{
	const gso_flow_kind kind = gso_flow_kind_of(&flow);
	const uint32_t fields = gso_default_fields(kind);
	gso_flow reply = flow;

	FUZZ_CHECK(kind < GSO_KIND_COUNT && !(fields & ~gso_possible_fields(kind)));
	FUZZ_CHECK(gso_flow_hash(&key(), &flow, fields, GSO_ASYMMETRIC).value == inspection.hash);

	std::swap(reply.source, reply.destination);
	std::swap_ranges(reply.transport, reply.transport + 2, reply.transport + 2);
	for (const gso_symmetry symmetry : {GSO_SYMMETRIC_XOR, GSO_SYMMETRIC_OR_XOR})
		FUZZ_CHECK(
			gso_flow_hash(&key(), &flow, gso_possible_fields(kind), symmetry).value ==
			gso_flow_hash(&key(), &reply, gso_possible_fields(kind), symmetry).value);
}

void check_rule(const gso_flow &flow, uint32_t seed)
{
	const Bytes mask = noise(offsetof(gso_flow, parts), seed);
	gso_rule rule{.value = flow, .mask = {}};

	std::memcpy(&rule.mask, mask.data(), mask.size());
	gso_rule_finish(&rule);
	FUZZ_CHECK(gso_rule_matches(&rule, &flow) == !(rule.mask.parts & ~flow.parts));
}

// Only ports and SPIs are sure to be the same in all frames. Behind a routing header, an IPv6
// fragment can name an options header as its protocol.
void check_frames(const Packet &packet, gso_flow flow, gso_action action)
{
	Cutter cutter(packet);

	for (int i = 0; i < 3 && cutter.cut.frame_len; i++) {
		const Bytes frame = cutter.next();
		gso_request request{};

		// UFO that makes no fragments keeps its ports. The kernel asks for none so short.
		if (action == GSO_FRAGMENT && !i && !cutter.cut.frame_len)
			return;
		request.len = frame.size();
		const gso_flow own = read(request, GSO_COPY, frame, frame.size());

		if (flow.protocol != IPPROTO_TCP && flow.protocol != IPPROTO_UDP)
			std::memcpy(flow.transport, own.transport, sizeof(flow.transport));
		if (action == GSO_FRAGMENT && own.protocol == IPPROTO_DSTOPTS)
			flow.protocol = own.protocol;
		FUZZ_CHECK(!std::memcmp(&own, &flow, sizeof(flow)));
	}
}

} // namespace

Frames seeds()
{
	Frames inputs;

	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})
		for (const Bytes &input : encode(all_specs(protocol), 250))
			inputs.push_back(input);
	return inputs;
}

void run(View bytes)
{
	const Input input(bytes);
	const Packet &packet = input.packet;
	const gso_inspection seen = inspect(packet, &key());
	const gso_flow flow = read(packet.request, seen.action, packet.bytes, GSO_LIMIT_HEADER);
	const gso_flow early = read(packet.request, seen.action, packet.bytes, input.sizes[0]);

	FUZZ_CHECK(!std::memcmp(&early, &flow, sizeof(flow)));
	// The inspection takes the sender's word for MPLS, which here need not be true.
	if (!(packet.request.flags & GSO_F_MPLS))
		check_hash(flow, seen);
	check_rule(flow, input.knobs.filler);
	// A sender can ask for a checksum in the middle of the headers, or a tag past their limit.
	if (seen.status == GSO_OK && seen.action != GSO_COPY && !seen.violations &&
	    packet.request.type != GSO_TYPE_SCTP &&
	    Cutter(packet).cut.header_len + 32 < GSO_LIMIT_HEADER)
		check_frames(packet, flow, seen.action);
}

} // namespace fuzz
