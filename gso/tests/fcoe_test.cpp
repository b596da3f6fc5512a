// SPDX-License-Identifier: GPL-2.0
// FCoE's CRC, made and verified.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

constexpr uint32_t header_len = 14, trailer_len = 8;

// As the kernel's fcoe hands it down. The CRC's place holds noise, which must not count.
Packet fcoe(uint32_t fc_len, bool tagged = false)
{
	Packet packet{.bytes = noise(12), .levels = {}, .payload = 0, .request = {}};
	gso_request &request = packet.request;

	if (tagged)
		put32(packet.bytes, CTAG << 16 | 1002);
	put16(packet.bytes, 0x8906);
	append(packet.bytes, Bytes(header_len));
	request.csum_start = packet.bytes.size();
	request.csum_offset = fc_len;
	append(packet.bytes, noise(fc_len + trailer_len, fc_len));
	request.len = packet.bytes.size();
	request.flags = GSO_F_CSUM | GSO_F_FCOE_CRC;
	request.mtu = request.wire_mtu = 2500;
	return packet;
}

gso_verdict verdict_on(const Bytes &frame)
{
	return gso_verify(frame.data(), frame.size(), frame_sum(frame), nullptr);
}

TEST(Fcoe, TheCrcIsEthernets)
{
	EXPECT_EQ(gso_crc32("123456789", 9), 0xcbf43926);
}

TEST(Fcoe, TheCrcIsMadeNeverDeferredAndVerifies)
{
	for (const uint32_t fc_len : {24, 28, 2136}) {
		for (const bool tagged : {false, true}) {
			Packet packet = fcoe(fc_len, tagged);

			packet.request.flags |= GSO_F_DEFER_CSUM;
			EXPECT_TRUE(cuts_into(packet, GSO_COPY, {summed(packet)}));
			EXPECT_TRUE(inspect(packet).fcoe);
			EXPECT_EQ(verdict_on(summed(packet)).verified, 1);
			EXPECT_FALSE(verdict_on(summed(packet)).bad);
		}
	}
}

TEST(Fcoe, AnyFlippedBitOfTheFrameOrItsCrcShows)
{
	const Packet packet = fcoe(32);

	for (uint32_t bit = 0; bit < (32 + 4) * 8; bit++) {
		Bytes frame = summed(packet);

		frame[packet.request.csum_start + bit / 8] ^= 1 << bit % 8;
		ASSERT_TRUE(verdict_on(frame).bad && !verdict_on(frame).verified) << bit;
	}
}

TEST(Fcoe, WhatIsNoFrameOfVersionZeroGetsNoVerdict)
{
	Frames frames = {summed(fcoe(20)), summed(fcoe(26)), summed(fcoe(24))};

	frames.back()[14] = 0x10;
	for (uint32_t len = 14; len < 60; len++)
		frames.push_back(slice(summed(fcoe(24)), 0, len));
	for (const Bytes &frame : frames)
		EXPECT_FALSE(verdict_on(frame).bad || verdict_on(frame).verified) << frame.size();
}

TEST(Fcoe, ARequestThatCannotBeMetIsRefused)
{
	Packet packet = fcoe(24);

	packet.request.csum_offset += trailer_len - 3;
	EXPECT_TRUE(has_status(packet, GSO_BAD_CSUM_OFFSET));
	EXPECT_TRUE(has_status(fcoe(2500), GSO_TOO_BIG));

	packet = offloaded(carrying({}, 200, 100));
	packet.request.flags |= GSO_F_FCOE_CRC;
	EXPECT_TRUE(has_status(packet, GSO_BAD_TYPE));
}

} // namespace
