// SPDX-License-Identifier: GPL-2.0
// The fields that steering reads, rules on them, and hashes of a choice of them.
#include <cstring>

#include "gso/steer.h"
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

constexpr uint32_t addresses = GSO_FIELD_SOURCE | GSO_FIELD_DESTINATION;
constexpr uint32_t port_fields = GSO_FIELD_SOURCE_PORT | GSO_FIELD_DESTINATION_PORT;

// Offers one byte more each time that the engine asks.
gso_flow flow_of(const Packet &packet)
{
	gso_flow flow;

	for (size_t avail = 0;; avail++) {
		const Bytes headers = slice(packet.bytes, 0, avail);

		if (gso_flow_read(&packet.request, inspect(packet).action, headers.data(),
				  headers.size(), &flow))
			return flow;
	}
}

gso_flow flow_of(const Bytes &frame)
{
	Packet packet = finished({});

	packet.bytes = frame;
	packet.request.len = frame.size();
	return flow_of(packet);
}

Bytes bytes_of(View field)
{
	return slice(field, 0);
}

Bytes bytes_of(const gso_flow &flow)
{
	return bytes_of({reinterpret_cast<const uint8_t *>(&flow), sizeof(flow)});
}

gso_flow reversed(gso_flow flow)
{
	std::swap(flow.source, flow.destination);
	std::swap_ranges(flow.transport, flow.transport + 2, flow.transport + 2);
	return flow;
}

bool matches(gso_rule rule, const gso_flow &flow)
{
	gso_rule_finish(&rule);
	return gso_rule_matches(&rule, &flow);
}

TEST(Flow, HasTheFieldsOfIpv4)
{
	const Packet packet = finished({.tags = {STAG, CTAG}, .ip = {.tos = 0xb8}});
	const gso_flow flow = flow_of(packet);

	EXPECT_EQ(bytes_of(flow.destination_mac), slice(packet.bytes, 0, 6));
	EXPECT_EQ(bytes_of(flow.source_mac), slice(packet.bytes, 6, 6));
	EXPECT_EQ(get16(flow.tag_type, 0), STAG);
	EXPECT_EQ(get16(flow.tag, 0), get16(packet.bytes, 14));
	EXPECT_EQ(get16(flow.type, 0), 0x0800);
	EXPECT_EQ(get32(flow.source, 0), get32(packet.bytes, 22 + 12));
	EXPECT_EQ(get32(flow.destination, 0), get32(packet.bytes, 22 + 16));
	EXPECT_EQ(get16(flow.transport, 0), 40000);
	EXPECT_EQ(flow.tos, 0xb8);
	EXPECT_EQ(gso_flow_kind_of(&flow), GSO_KIND_TCP4);
}

TEST(Flow, HasTheFieldsOfIpv6)
{
	Packet packet = finished(
		{.ip = {.version = 6, .extensions = {{IPPROTO_DSTOPTS}}}, .protocol = IPPROTO_UDP});

	set32(packet.bytes, 14, 0x6b8abcde);
	const gso_flow flow = flow_of(packet);

	EXPECT_EQ(bytes_of(flow.source), slice(packet.bytes, 22, 16));
	EXPECT_EQ(bytes_of(flow.destination), slice(packet.bytes, 38, 16));
	EXPECT_EQ(bytes_of(flow.label), (Bytes{0x0a, 0xbc, 0xde}));
	EXPECT_EQ(flow.tos, 0xb8);
	EXPECT_EQ(flow.parts, GSO_FLOW_TRANSPORT);
	EXPECT_EQ(gso_flow_kind_of(&flow), GSO_KIND_UDP6);
}

TEST(Flow, FindsTheSpiOfEspAndAh)
{
	for (const auto &[protocol, at] : {std::pair{IPPROTO_ESP, 34}, {IPPROTO_AH, 38}}) {
		Bytes frame = finished({}).bytes;

		frame[14 + 9] = protocol;
		set32(frame, at, 0xdeadbeef);
		const gso_flow flow = flow_of(frame);

		EXPECT_EQ(get32(flow.transport, 0), 0xdeadbeef);
		EXPECT_EQ(gso_flow_kind_of(&flow), GSO_KIND_IPSEC4);
	}
}

TEST(Flow, OfAPacketIsThatOfEachOfItsFrames)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec : all_specs(protocol)) {
			Packet packet = offloaded(carrying(spec, 2000, 1000));

			packet.request.vlan_proto = CTAG;
			packet.request.vlan_tci = 0x2007;
			gso_flow whole = flow_of(packet);

			for (const Bytes &frame : Cutter(packet).rest()) {
				gso_flow part = flow_of(frame);

				// Behind a bare IP header come the inner one's lengths.
				if (part.protocol != IPPROTO_TCP && part.protocol != IPPROTO_UDP)
					std::memcpy(part.transport, whole.transport, 4);
				EXPECT_EQ(bytes_of(part), bytes_of(whole));
			}
		}
	}
}

TEST(Flow, OfAPacketToBeFragmentedHasNoPorts)
{
	for (const int version : {4, 6}) {
		Packet packet = finished(
			carrying({.ip = {.version = version}, .protocol = IPPROTO_UDP}, 3000));

		packet.request.flags = GSO_F_IGNORE_DF;
		packet.request.wire_mtu = 1280;
		const gso_flow whole = flow_of(packet);

		EXPECT_EQ(gso_flow_kind_of(&whole),
			  version == 4 ? GSO_KIND_OTHER4 : GSO_KIND_OTHER6);
		EXPECT_EQ(whole.protocol, IPPROTO_UDP);
		for (const Bytes &frame : Cutter(packet).rest())
			EXPECT_EQ(bytes_of(flow_of(frame)), bytes_of(whole));
	}
}

TEST(Rule, LooksAtTheBitsOfItsMaskAndNoOthers)
{
	const gso_flow flow = flow_of(finished({.tags = {CTAG}, .ip = {.version = 6}}));

	for (size_t bit = 0; bit < 8 * offsetof(gso_flow, parts); bit++) {
		gso_rule rule{.value = flow, .mask = {}};
		const auto flip = [bit](gso_flow &in) {
			reinterpret_cast<uint8_t *>(&in)[bit / 8] ^= 1 << bit % 8;
		};

		flip(rule.mask);
		EXPECT_TRUE(matches(rule, flow));
		flip(rule.value);
		EXPECT_FALSE(matches(rule, flow));
		flip(rule.mask);
		EXPECT_TRUE(matches(rule, flow));
	}
}

TEST(Rule, ForZeroDoesNotMatchWhatIsAbsent)
{
	Bytes fragment = finished({}).bytes, tagged = finished({.tags = {CTAG}}).bytes;
	gso_rule port{}, vlan{};

	port.mask.transport[3] = vlan.mask.tag[1] = 0xff;
	set16(fragment, 14 + 6, 0x2000);
	EXPECT_FALSE(matches(port, flow_of(fragment)));
	EXPECT_FALSE(matches(vlan, flow_of(fragment)));

	set16(tagged, 14, 0);
	set32(tagged, 18 + 20, 0);
	EXPECT_TRUE(matches(port, flow_of(tagged)));
	EXPECT_TRUE(matches(vlan, flow_of(tagged)));
}

class FlowHash : public testing::Test {
protected:
	FlowHash() { gso_rss_init(&rss, key.data()); }

	uint32_t hash(const gso_flow &flow, uint32_t fields,
		      gso_symmetry symmetry = GSO_ASYMMETRIC) const
	{
		return gso_flow_hash(&rss, &flow, fields, symmetry).value;
	}

	const Bytes key = noise(GSO_RSS_KEY_LEN);
	gso_rss rss;
};

TEST_F(FlowHash, OfTheDefaultFieldsIsTheInspections)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (const Spec &spec : all_specs(protocol)) {
			const Packet packet = finished(spec);
			const gso_flow flow = flow_of(packet);
			const gso_hash ours = gso_flow_hash(
				&rss, &flow, gso_default_fields(gso_flow_kind_of(&flow)),
				GSO_ASYMMETRIC);

			EXPECT_EQ(ours.value, inspect(packet, &rss).hash);
			EXPECT_EQ(ours.type, inspect(packet, &rss).hash_type);
		}
	}
}

TEST_F(FlowHash, TakesEachChoiceOfFieldsInOrder)
{
	Bytes frame = finished({.tags = {CTAG}, .ip = {.version = 6}}).bytes;

	set16(frame, 14, 0xe123);
	set32(frame, 18, 0x6b8abcde);
	const gso_flow flow = flow_of(frame);
	const Bytes parts[] = {slice(frame, 26, 16), slice(frame, 42, 16), slice(frame, 58, 2),
			       slice(frame, 60, 2),  {0x0a, 0xbc, 0xde},   {IPPROTO_TCP},
			       {0x01, 0x23},	     slice(frame, 0, 6)};

	for (uint32_t fields = 1; fields < 1 << std::size(parts); fields++) {
		Bytes input;

		for (size_t i = 0; i < std::size(parts); i++)
			if (fields >> i & 1)
				append(input, parts[i]);
		uint32_t expected = toeplitz(key, slice(input, 0, GSO_RSS_INPUT_LEN));
		if (input.size() > GSO_RSS_INPUT_LEN)
			expected ^= toeplitz(key, slice(input, GSO_RSS_INPUT_LEN));
		EXPECT_EQ(hash(flow, fields), expected);
	}
	EXPECT_EQ(gso_flow_hash(&rss, &flow, 0, GSO_ASYMMETRIC).type, GSO_HASH_NONE);
	EXPECT_EQ(gso_flow_hash(&rss, &flow, addresses, GSO_ASYMMETRIC).type, GSO_HASH_L3);
}

// The inputs are those that the kernel's Documentation/networking/scaling.rst gives.
TEST_F(FlowHash, IsSymmetricAsTheKernelDefinesIt)
{
	Bytes frame = finished({}).bytes;

	set32(frame, 26, 0x0a000003);
	set32(frame, 30, 0x0a010005);
	set32(frame, 34, 0x12340ff0);
	const gso_flow flow = flow_of(frame);

	EXPECT_NE(hash(flow, addresses | port_fields),
		  hash(reversed(flow), addresses | port_fields));
	for (const gso_flow &way : {flow, reversed(flow)}) {
		EXPECT_EQ(hash(way, addresses | port_fields, GSO_SYMMETRIC_XOR),
			  toeplitz(key, Bytes{0, 1, 0, 6, 0, 1, 0, 6, 0x1d, 0xc4, 0x1d, 0xc4}));
		EXPECT_EQ(hash(way, addresses | port_fields, GSO_SYMMETRIC_OR_XOR),
			  toeplitz(key, Bytes{10, 1, 0, 7, 0, 1, 0, 6, 0x1f, 0xf4, 0x1d, 0xc4}));
	}
}

TEST_F(FlowHash, OffersOnlyTheFieldsThatAKindHas)
{
	EXPECT_FALSE(gso_possible_fields(GSO_KIND_TCP4) & GSO_FIELD_LABEL);
	EXPECT_TRUE(gso_possible_fields(GSO_KIND_OTHER6) & GSO_FIELD_LABEL);
	EXPECT_EQ(gso_possible_fields(GSO_KIND_SCTP6) & port_fields, port_fields);
	EXPECT_FALSE(gso_possible_fields(GSO_KIND_IPSEC6) & port_fields);
	EXPECT_FALSE(gso_possible_fields(GSO_KIND_NOT_IP) & addresses);
	EXPECT_TRUE(gso_fields_are_symmetric(addresses | port_fields));
	EXPECT_FALSE(gso_fields_are_symmetric(addresses | GSO_FIELD_SOURCE_PORT));
	EXPECT_FALSE(gso_fields_are_symmetric(addresses | GSO_FIELD_LABEL));
}

} // namespace
