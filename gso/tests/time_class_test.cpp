// SPDX-License-Identifier: GPL-2.0
// The frames that timestamp filters tell apart. The messages are laid out as in IEEE 1588.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

enum : uint8_t { SYNC, DELAY_REQ, PDELAY_REQ, PDELAY_RESP };

gso_time_class class_of(const Bytes &frame)
{
	return gso_time_class_of(frame.data(), frame.size());
}

// The high nibbles hold an organization's ID and a minor version, which filters ignore.
Bytes ptp_v2(uint8_t type, uint8_t version = 2)
{
	Bytes message = noise(34);

	message[0] = 0x10 | type;
	message[1] = 0x10 | version;
	return message;
}

Bytes ptp_v1(uint8_t control)
{
	Bytes message = noise(34);

	set16(message, 0, 1);
	message[32] = control;
	return message;
}

Bytes sent_to(uint16_t port, const Bytes &message, Spec spec = {.protocol = IPPROTO_UDP})
{
	spec.payload = message;

	Packet packet = finished(spec);

	set16(packet.bytes, packet.levels.back().transport + 2, port);
	return packet.bytes;
}

Bytes over_ethernet(const Bytes &message, const std::vector<uint16_t> &tags = {},
		    uint16_t type = PTP_TYPE)
{
	Bytes frame = noise(12);

	for (const uint16_t tag : tags)
		put32(frame, uint32_t{tag} << 16 | 7);
	put16(frame, type);
	append(frame, message);
	return frame;
}

TEST(TimeClass, EventsOverUdp)
{
	const std::pair<Bytes, gso_time_class> events[] = {
		{ptp_v1(SYNC), GSO_TIME_V1_SYNC},
		{ptp_v1(DELAY_REQ), GSO_TIME_V1_DELAY_REQ},
		{ptp_v2(SYNC), GSO_TIME_V2_L4_SYNC},
		{ptp_v2(DELAY_REQ), GSO_TIME_V2_L4_DELAY_REQ},
		{ptp_v2(PDELAY_REQ), GSO_TIME_V2_L4_PDELAY},
		{ptp_v2(PDELAY_RESP), GSO_TIME_V2_L4_PDELAY}};

	for (const Spec &spec : plain_specs(IPPROTO_UDP)) {
		for (const auto &[message, expected] : events) {
			EXPECT_EQ(class_of(sent_to(PTP_EVENT_PORT, message, spec)), expected);
			EXPECT_EQ(class_of(sent_to(PTP_GENERAL_PORT, message, spec)),
				  GSO_TIME_OTHER);
		}
	}
}

TEST(TimeClass, EventsOverEthernet)
{
	for (const auto &tags : std::vector<std::vector<uint16_t>>{{}, {CTAG}, {STAG, CTAG}}) {
		const auto of_type = [&](uint8_t type) {
			return class_of(over_ethernet(ptp_v2(type), tags));
		};

		EXPECT_EQ(of_type(SYNC), GSO_TIME_V2_L2_SYNC);
		EXPECT_EQ(of_type(DELAY_REQ), GSO_TIME_V2_L2_DELAY_REQ);
		EXPECT_EQ(of_type(PDELAY_REQ), GSO_TIME_V2_L2_PDELAY);
		EXPECT_EQ(of_type(PDELAY_RESP), GSO_TIME_V2_L2_PDELAY);
		EXPECT_EQ(class_of(over_ethernet(ptp_v2(SYNC), tags, PTP_TYPE + 1)),
			  GSO_TIME_OTHER);
	}
}

TEST(TimeClass, OtherMessagesAndVersionsAreNotEvents)
{
	Frames messages{ptp_v2(SYNC, 0), ptp_v2(SYNC, 3)};

	for (uint8_t type = PDELAY_RESP + 1; type < 16; type++)
		messages.push_back(ptp_v2(type));
	for (uint8_t control = DELAY_REQ + 1; control < 6; control++)
		messages.push_back(ptp_v1(control));
	for (const Bytes &message : messages) {
		EXPECT_EQ(class_of(sent_to(PTP_EVENT_PORT, message)), GSO_TIME_OTHER);
		EXPECT_EQ(class_of(over_ethernet(message)), GSO_TIME_OTHER);
	}
	EXPECT_EQ(class_of(over_ethernet(ptp_v1(SYNC))), GSO_TIME_OTHER);
}

TEST(TimeClass, NtpRequestsAndReplies)
{
	for (Spec spec : plain_specs(IPPROTO_UDP)) {
		EXPECT_EQ(class_of(sent_to(NTP_PORT, noise(48), spec)), GSO_TIME_NTP);
		spec.source_port = NTP_PORT;
		EXPECT_EQ(class_of(sent_to(40000, noise(48), spec)), GSO_TIME_NTP);
	}
}

TEST(TimeClass, OnlyAWholeOuterDatagramCounts)
{
	std::vector<Spec> specs = tunnel_specs(IPPROTO_UDP);
	Bytes message = ptp_v2(SYNC);

	specs.insert(specs.end(), {{.protocol = IPPROTO_TCP}, {.protocol = IPPROTO_SCTP}});
	message.resize(3000);
	for (const uint16_t port : {PTP_EVENT_PORT, NTP_PORT}) {
		for (const Spec &spec : specs)
			EXPECT_EQ(class_of(sent_to(port, message, spec)), GSO_TIME_OTHER);
		for (const Bytes &fragment : fragments(sent_to(port, message), 1500, 0))
			EXPECT_EQ(class_of(fragment), GSO_TIME_OTHER);
	}
}

TEST(TimeClass, ATruncatedMessageIsNoEvent)
{
	Frames frames{over_ethernet(ptp_v2(SYNC)), over_ethernet(ptp_v2(SYNC), {STAG, CTAG})};

	for (const Spec &spec : plain_specs(IPPROTO_UDP))
		frames.push_back(sent_to(PTP_EVENT_PORT, ptp_v1(SYNC), spec));
	for (const Bytes &frame : frames)
		for (size_t len = 0; len < frame.size(); len++)
			ASSERT_EQ(class_of(slice(frame, 0, len)), GSO_TIME_OTHER) << len;
}

} // namespace
