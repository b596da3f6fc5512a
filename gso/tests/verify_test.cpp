// SPDX-License-Identifier: GPL-2.0
// The receiver's checks.
#include "gso/tests/expect.hpp"

using namespace harness;

namespace {

const gso_ports announced{.vxlan = {0, 8472, VXLAN_PORT}, .geneve = {0, 0, 0, GENEVE_PORT}};

gso_verdict verify(const Bytes &frame, const gso_ports &ports = announced)
{
	return gso_verify(frame.data(), frame.size(), frame_sum(frame), &ports);
}

// A zero UDP checksum takes up a level. GRE without a checksum, and IP in IP, do not.
int levels_of(const Spec &spec)
{
	int levels = 1;

	for (const Tunnel &tunnel : spec.tunnels)
		levels += tunnel.csum || tunnel.encap == Encap::vxlan ||
			  tunnel.encap == Encap::geneve;
	return levels;
}

bool routed(const Spec &spec)
{
	return spec.ip.extensions.size() > 1 ||
	       (!spec.ip.options.empty() && spec.ip.options[0] == 0x83);
}

TEST(Verify, CountsEachRightChecksum)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP}) {
		for (const Spec &spec : all_specs(protocol)) {
			for (const uint32_t len : {0, 1, 1000}) {
				const gso_verdict verdict =
					verify(finished(carrying(spec, len)).bytes);

				ASSERT_FALSE(verdict.bad);
				if (!routed(spec)) {
					ASSERT_EQ(verdict.verified, levels_of(spec));
				}
			}
		}
	}
}

TEST(Verify, SctpByItsCrc)
{
	for (const Spec &spec : plain_specs(IPPROTO_SCTP)) {
		const gso_verdict verdict = verify(finished(carrying(spec, 100)).bytes);

		EXPECT_FALSE(verdict.bad);
		EXPECT_EQ(verdict.verified, 1);
	}
}

TEST(Verify, PaddingIsNotPayload)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (uint32_t len = 0; len < 6; len++) {
			Bytes frame = finished(carrying({.protocol = protocol}, len)).bytes;

			append(frame, noise(60 - frame.size()));
			EXPECT_EQ(verify(frame).verified, 1);
			EXPECT_FALSE(verify(frame).bad);
		}
	}
}

TEST(Verify, NoFlippedBitPasses)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (const Spec &spec : all_specs(protocol)) {
			const Packet packet = finished(carrying(spec, 9));

			for (size_t at = packet.levels.back().transport; at < packet.bytes.size();
			     at++) {
				Bytes frame = packet.bytes;

				frame[at] ^= 1 << at % 8;
				ASSERT_LT(verify(frame).verified, levels_of(spec)) << at;
				ASSERT_TRUE(at < packet.payload || routed(spec) ||
					    verify(frame).bad);
			}
		}
	}
}

TEST(Verify, AWrongIpv4HeaderIsNotVouchedFor)
{
	Bytes frame = finished({}).bytes;

	frame[14 + 8]++;
	EXPECT_TRUE(verify(frame).bad);
	EXPECT_EQ(verify(frame).verified, 0);
}

TEST(Verify, FindsTheDestinationInARoutingHeader)
{
	const Spec spec{.ip = {.version = 6, .extensions = {{IPPROTO_ROUTING}}}};
	const struct {
		uint8_t type, segments_left, verified;
		bool bad;
	} cases[] = {{0, 1, 1, false},
		     {2, 1, 1, false},
		     {4, 1, 1, false},
		     {3, 1, 0, false},
		     {2, 0, 0, true}};

	for (const auto &each : cases) {
		Bytes frame = finished(spec).bytes;

		frame[54 + 2] = each.type;
		frame[54 + 3] = each.segments_left;
		EXPECT_EQ(verify(frame).verified, each.verified) << &each - cases;
		EXPECT_EQ(verify(frame).bad, each.bad) << &each - cases;
	}
}

TEST(Verify, DoesNotGuessAtOtherVersionsOfGre)
{
	Bytes frame = finished({.tunnels = {{.encap = Encap::gre}}}).bytes;

	frame[34 + 1] = 1;
	EXPECT_EQ(verify(frame).verified, 0);
}

TEST(Verify, LooksOnlyIntoAnnouncedPorts)
{
	for (const Encap encap : {Encap::vxlan, Encap::geneve}) {
		const Spec spec{.tunnels = {{.encap = encap, .csum = true}}};

		EXPECT_EQ(verify(finished(spec).bytes, {}).verified, 1);
	}
}

TEST(Verify, SaysNothingOfWhatItCannotCheck)
{
	const Bytes udp = finished(carrying({.protocol = IPPROTO_UDP}, 3000)).bytes;
	const Bytes udp6 =
		finished(carrying({.ip = {.version = 6}, .protocol = IPPROTO_UDP}, 3000)).bytes;
	Frames frames = fragments(udp, 1500, 0);
	Bytes arp = udp, icmp = finished({.protocol = IPPROTO_ICMP}).bytes;

	set16(arp, 12, 0x0806);
	frames.insert(frames.end(), {arp, icmp, fragments(udp6, 1500, 1)[0]});
	for (const Bytes &frame : frames) {
		EXPECT_EQ(verify(frame).verified, 0);
		EXPECT_FALSE(verify(frame).bad);
	}
}

TEST(Verify, NoTruncatedFrameIsVouchedFor)
{
	for (const Spec &spec : all_specs(IPPROTO_TCP)) {
		const Bytes frame = finished(carrying(spec, 3)).bytes;

		for (size_t len = 14; len < frame.size(); len++)
			ASSERT_EQ(verify(slice(frame, 0, len)).verified, 0) << len;
	}
}

gso_verdict verify_icmp(const Bytes &frame)
{
	return gso_verify_icmp(frame.data(), frame.size(), frame_sum(frame));
}

bool says_nothing(const gso_verdict &verdict)
{
	return !verdict.verified && !verdict.bad && !verdict.bad_level;
}

TEST(VerifyIcmp, VouchesForARightMessageWhateverFollowsIt)
{
	for (const Spec &spec : icmp_specs()) {
		for (const uint32_t len : {0, 1, 1000}) {
			for (const uint32_t padding : {0, 1, 18}) {
				Bytes frame = finished(carrying(spec, len)).bytes;

				append(frame, noise(padding));
				ASSERT_EQ(verify_icmp(frame).verified, 1) << len << " " << padding;
				ASSERT_FALSE(verify_icmp(frame).bad);
			}
		}
	}
}

TEST(VerifyIcmp, FindsEachFlippedBit)
{
	for (const Spec &spec : icmp_specs()) {
		const Packet packet = finished(carrying(spec, 9));
		const Level level = packet.levels[0];
		// The source is covered by IPv4's own checksum, and by ICMPv6's pseudo-header.
		std::vector<size_t> places{level.network + 12};

		for (size_t at = level.transport; at < packet.bytes.size(); at++)
			places.push_back(at);
		for (const size_t at : places) {
			Bytes frame = packet.bytes;

			frame[at] ^= 1 << at % 8;

			const gso_verdict verdict = verify_icmp(frame);

			ASSERT_TRUE(verdict.bad && verdict.bad_level == 1 && !verdict.verified)
				<< at;
		}
	}
}

TEST(VerifyIcmp, SaysNothingOfOtherPackets)
{
	const Spec v4{.protocol = IPPROTO_ICMP},
		v6{.ip = {.version = 6}, .protocol = IPPROTO_ICMPV6};
	Frames frames{finished({.protocol = IPPROTO_ICMPV6}).bytes,
		      finished({.ip = {.version = 6}, .protocol = IPPROTO_ICMP}).bytes,
		      finished({.protocol = IPPROTO_UDP}).bytes, finished(v4).bytes};

	set16(frames.back(), 12, 0x0806);
	for (const Spec &spec : tunnel_specs(IPPROTO_ICMP))
		frames.push_back(finished(spec).bytes);
	for (const Spec &spec : {v4, v6})
		for (const Bytes &frame : fragments(finished(carrying(spec, 3000)).bytes, 1500, 1))
			frames.push_back(frame);
	// A damaged datagram is for gso_verify() to judge.
	frames.push_back(finished(carrying({.protocol = IPPROTO_UDP}, 9)).bytes);
	frames.back().back()++;

	for (const Bytes &frame : frames)
		EXPECT_TRUE(says_nothing(verify_icmp(frame))) << &frame - frames.data();
}

TEST(VerifyIcmp, SaysNothingOfATruncatedMessage)
{
	for (const Spec &spec : icmp_specs()) {
		const Bytes frame = finished(carrying(spec, 3)).bytes;

		for (size_t len = 14; len < frame.size(); len++)
			ASSERT_TRUE(says_nothing(verify_icmp(slice(frame, 0, len)))) << len;
	}
}

TEST(IpPayload, RunsFromTheTransportHeaderToThePadding)
{
	for (const Spec &spec : all_specs(IPPROTO_UDP)) {
		const Packet packet = finished(carrying(spec, 1));
		Bytes frame = packet.bytes;

		append(frame, noise(17));

		const gso_extent extent = gso_ip_payload(frame.data(), frame.size());

		ASSERT_EQ(extent.transport, packet.levels[0].transport);
		ASSERT_EQ(extent.end, packet.bytes.size());
		set16(frame, 12, 0x0806);
		ASSERT_EQ(gso_ip_payload(frame.data(), frame.size()).transport, 0U);
	}
}

} // namespace
