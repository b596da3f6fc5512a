// SPDX-License-Identifier: GPL-2.0
// The ICMP error for a frame that is too big.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

Bytes reply_to(const Bytes &frame)
{
	Bytes reply(GSO_TOO_BIG_LEN);

	reply.resize(gso_too_big(frame.data(), frame.size(), 1400, reply.data()));
	return reply;
}

Bytes large_frame(int version, std::vector<uint16_t> tags = {})
{
	return finished(carrying({.tags = std::move(tags), .ip = {.version = version}}, 2000))
		.bytes;
}

TEST(TooBig, Ipv4)
{
	const Bytes frame = large_frame(4, {CTAG}), reply = reply_to(frame);

	ASSERT_EQ(reply.size(), 512U + 28);
	EXPECT_EQ(slice(reply, 0, 6), slice(frame, 6, 6));
	EXPECT_EQ(slice(reply, 6, 6), slice(frame, 0, 6));
	EXPECT_EQ(slice(reply, 12, 6), slice(frame, 12, 6));
	EXPECT_EQ(get32(reply, 18), 0x45000000 + reply.size() - 18);
	EXPECT_EQ(reply[18 + 9], IPPROTO_ICMP);
	EXPECT_EQ(get32(reply, 18 + 12), get32(frame, 18 + 16));
	EXPECT_EQ(get32(reply, 18 + 16), get32(frame, 18 + 12));
	EXPECT_EQ(sum(slice(reply, 18, 20)), 0xffff);
	EXPECT_EQ(get16(reply, 38), 0x0304);
	EXPECT_EQ(get32(reply, 42), 1400U);
	EXPECT_EQ(slice(reply, 46), slice(frame, 18, 512 - 18));
	EXPECT_EQ(sum(reply, 38), 0xffff);
}

TEST(TooBig, Ipv6)
{
	const Bytes frame = large_frame(6), reply = reply_to(frame);

	ASSERT_EQ(reply.size(), 512U + 48);
	EXPECT_EQ(get16(reply, 14 + 4), reply.size() - 54);
	EXPECT_EQ(reply[14 + 6], IPPROTO_ICMPV6);
	EXPECT_EQ(slice(reply, 22, 16), slice(frame, 38, 16));
	EXPECT_EQ(slice(reply, 38, 16), slice(frame, 22, 16));
	EXPECT_EQ(get16(reply, 54), 0x0200);
	EXPECT_EQ(get32(reply, 58), 1400U);
	EXPECT_EQ(slice(reply, 62), slice(frame, 14, 512 - 14));
	EXPECT_EQ(sum(reply, 22, IPPROTO_ICMPV6 + reply.size() - 54), 0xffff);
}

TEST(TooBig, NoErrorAnswersAnError)
{
	for (const int version : {4, 6})
		EXPECT_EQ(reply_to(reply_to(large_frame(version))), Bytes{});
}

TEST(TooBig, NoneForGroupsLaterFragmentsOrOtherProtocols)
{
	const struct {
		int version;
		size_t at;
		uint8_t value;
	} changes[] = {
		{4, 0, 1},	 {4, 6, 1},	    {4, 12, 0x88},     {4, 14 + 7, 1},
		{4, 14 + 12, 0}, {4, 14 + 16, 224}, {6, 14 + 8, 0xff}, {6, 14 + 24, 0xff},
	};

	for (const auto &change : changes) {
		Bytes frame = large_frame(change.version);

		frame[change.at] = change.value;
		EXPECT_EQ(reply_to(frame), Bytes{}) << change.at;
	}
}

} // namespace
