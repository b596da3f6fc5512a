// SPDX-License-Identifier: GPL-2.0
// The rules of "wirenic check": sound packets pass wherever they are, and each mistake is named.
#include <random>
#include <utility>

#include <linux/if_ether.h>
#include <netinet/ip.h>

#include "gso/tests/expect.hpp"
#include "gso/tests/skb.hpp"

using namespace harness;

namespace {

constexpr uint32_t UNJUDGED = GSO_UNJUDGED;
const Ip over_ipv6{.version = 6};
const Tunnel in_vxlan{.encap = Encap::vxlan, .csum = true};

Skb sent(const Spec &spec, uint32_t mss = 0)
{
	return Skb::sent(carrying(spec, 300, mss));
}

Skb received(const Spec &spec, uint32_t verified)
{
	Skb skb(finished(carrying(spec, 300)));

	skb.verified = verified;
	skb.data = skb.network;
	return skb;
}

uint32_t seed_off_by(uint32_t excess)
{
	return GSO_BREACH_SEED | excess << 16;
}

std::vector<Spec> judged_specs(std::initializer_list<uint8_t> protocols)
{
	std::vector<Spec> specs;

	for (const uint8_t protocol : protocols)
		std::ranges::copy(all_specs(protocol), std::back_inserter(specs));
	std::erase_if(specs, [](const Spec &spec) {
		return !spec.ip.options.empty() && spec.ip.options[0] == IPOPT_LSRR;
	});
	return specs;
}

// As the kernel's receiver of a tunnel does, or a BPF program.
void enter(Skb &skb, size_t depth, uint16_t protocol = ETH_P_IP)
{
	skb.data = skb.network = skb.levels[depth].network;
	skb.protocol = protocol;
}

void use_unknown_port(Skb &skb)
{
	set16(skb.packet, skb.levels[0].transport + 2, 5555);
}

TEST(Rules, SoundPacketsPassWhereverTheirDataIs)
{
	for (const Spec &spec : judged_specs({IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})) {
		for (const uint32_t mss : {0, 100}) {
			Skb skb = sent(spec, mss);

			for (; skb.data <= skb.csum_start + 8U; skb.data += 2) {
				ASSERT_EQ(skb.partial(), 0);
				ASSERT_EQ(skb.of_type(), 0);
			}
		}
	}
}

TEST(Rules, ATunnelThatIsHalfBuiltPasses)
{
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP)) {
		Skb skb = sent(spec, 100);

		std::fill_n(skb.packet.begin(), skb.inner_network, 0);
		for (const int32_t network : {skb.network, skb.inner_network, -1}) {
			skb.network = network;
			ASSERT_EQ(skb.partial(), 0);
			ASSERT_EQ(skb.of_type(), 0);
		}
	}
}

TEST(Rules, AWrongSeedKeepsItsValueThroughSoundChanges)
{
	std::mt19937 random(1);

	for (const Spec &spec : judged_specs({IPPROTO_TCP, IPPROTO_UDP})) {
		const uint32_t excess = 1 + random() % 0xfffe;

		for (const uint32_t len : {1U, 300U, static_cast<uint32_t>(random() % 9000)}) {
			Skb skb = Skb::sent(carrying(spec, len, len > 1400 ? 1400 : 0));

			skb.add_to_seed(excess);
			ASSERT_EQ(skb.partial(), seed_off_by(excess));
			if (!skb.mss) {
				append(skb.packet, noise(1 + random() % 40));
				ASSERT_EQ(skb.partial(), seed_off_by(excess));
			}
			skb.data = skb.csum_start;
			ASSERT_EQ(skb.partial(), seed_off_by(excess));
			skb.data++;
			ASSERT_EQ(skb.partial(), UNJUDGED);
		}
	}
}

TEST(Rules, AnAddressThatChangesWithoutTheSeedIsFound)
{
	Skb skb = sent({});

	skb.packet[skb.network + 19] += 3;
	EXPECT_EQ(skb.partial(), seed_off_by(0xffff - 3));
	skb.add_to_seed(3);
	EXPECT_EQ(skb.partial(), 0);
}

TEST(Rules, TheSeedIsOfTheFinalDestination)
{
	Skb routed = sent({.ip = {.version = 6, .extensions = {{IPPROTO_ROUTING}}}});
	const Skb hidden = sent({.ip = {.options = {IPOPT_LSRR, 7, 4, 192, 0, 2, 9, 0}}});

	routed.packet[routed.network + 39]++;
	EXPECT_EQ(routed.partial(), 0);
	routed.packet[routed.csum_start - 1]++;
	EXPECT_EQ(routed.partial(), seed_off_by(0xffff - 1));
	EXPECT_EQ(hidden.partial(), UNJUDGED);
}

TEST(Rules, BigPacketsAndTrailersAndMirroredPartsPass)
{
	for (const Ip &ip : {Ip{}, over_ipv6}) {
		Skb skb = sent({.ip = ip});

		EXPECT_EQ(Skb::sent(carrying({.ip = ip}, 150000, 1400)).partial(), 0);
		append(skb.packet, noise(6));
		EXPECT_EQ(skb.partial(), 0);
		skb.packet.resize(100);
		EXPECT_EQ(skb.partial(), 0);
	}
}

TEST(Rules, SeedsThatAreNotUsedAreNoFinding)
{
	Skb skb = sent({.protocol = IPPROTO_UDP}, 100);

	skb.add_to_seed(1);
	for (const uint32_t flag : {GSO_F_PARTIAL, GSO_F_REMCSUM}) {
		skb.flags = GSO_F_CSUM | flag;
		EXPECT_EQ(skb.partial(), UNJUDGED);
	}
	skb.flags = GSO_F_CSUM;
	for (const gso_type type : {GSO_TYPE_UFO, GSO_TYPE_OTHER}) {
		skb.type = type;
		EXPECT_EQ(skb.partial(), 0);
	}
}

TEST(Rules, WrongOffsetsAreFound)
{
	for (const Spec &spec : judged_specs({IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})) {
		const Skb sound = sent(spec);

		for (const int32_t by : {-14, -2, 4, 14}) {
			Skb skb = sound;

			skb.csum_start += by;
			ASSERT_EQ(skb.partial(), GSO_BREACH_CSUM_START) << by;
		}
		Skb skb = sound;
		skb.csum_offset += 2;
		ASSERT_EQ(skb.partial(), GSO_BREACH_CSUM_OFFSET);
		skb = sound;
		skb.linear = skb.csum_start + skb.csum_offset + (skb.flags & GSO_F_CRC32C ? 4 : 2);
		ASSERT_EQ(skb.partial(), 0);
		skb.linear--;
		ASSERT_EQ(skb.partial(), GSO_BREACH_CSUM_RANGE);
	}
}

TEST(Rules, AnUnknownTunnelIsSeenThroughWherePossible)
{
	Skb skb = sent({.tunnels = {in_vxlan}});

	use_unknown_port(skb);
	skb.csum_start += 4;
	EXPECT_EQ(skb.partial(), GSO_BREACH_CSUM_START);
	skb.inner_network = -1;
	EXPECT_EQ(skb.partial(), UNJUDGED);
	skb.csum_start -= 4;
	EXPECT_EQ(skb.partial(), 0);
	skb.add_to_seed(7);
	EXPECT_EQ(skb.partial(), seed_off_by(7));
	// Now it is only a payload that starts like an IP header.
	skb.packet[skb.levels[1].network + 8]++;
	EXPECT_EQ(skb.partial(), UNJUDGED);
}

TEST(Rules, GresOwnChecksumMayBeThePartialOne)
{
	Skb skb = sent({.tunnels = {{.encap = Encap::gre, .csum = true}}});

	skb.csum_start = skb.levels[0].transport;
	EXPECT_EQ(skb.partial(), GSO_BREACH_CSUM_OFFSET);
	skb.csum_offset = 4;
	EXPECT_EQ(skb.partial(), 0);
}

TEST(Rules, WhatIsNotKnownIsNotJudged)
{
	Skb esp = sent({}, 100), fragment = sent({}), labelled = sent({}), fcoe = sent({});

	esp.packet[esp.network + 9] = IPPROTO_ESP;
	set16(fragment.packet, fragment.network + 6, 0x2000);
	fragment.add_to_seed(1);
	labelled.protocol = ETH_P_MPLS_UC;
	labelled.csum_start += 4;
	fcoe.protocol = ETH_P_FCOE;
	fcoe.linear = ETH_HLEN;
	EXPECT_EQ(fcoe.partial(), UNJUDGED);
	EXPECT_EQ(esp.partial(), UNJUDGED);
	EXPECT_EQ(esp.of_type(), UNJUDGED);
	EXPECT_EQ(fragment.partial(), UNJUDGED);
	EXPECT_EQ(labelled.partial(), UNJUDGED);
}

TEST(Rules, TheStacksWayThroughATunnelKeepsTheLevel)
{
	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP, IPPROTO_ICMP}) {
		for (const Encap encap : {Encap::vxlan, Encap::geneve, Encap::gre}) {
			Skb skb = received(
				{.tunnels = {{.encap = encap, .csum = true}}, .protocol = protocol},
				2);

			EXPECT_EQ(skb.level(), 0);
			skb.verified--;
			EXPECT_EQ(skb.level(), 0);
			enter(skb, 1);
			EXPECT_EQ(skb.level(), 0);
		}
	}
}

TEST(Rules, ALevelThatOutlivesItsTunnelIsFound)
{
	for (const Encap encap : {Encap::vxlan, Encap::gre}) {
		for (const uint32_t verified : {1, 2}) {
			Skb skb = received({.tunnels = {{.encap = encap, .csum = true}}}, verified);

			EXPECT_EQ(skb.level(), 0);
			enter(skb, 1);
			EXPECT_EQ(skb.level(), GSO_BREACH_LEVEL);
			skb.verified--;
			EXPECT_EQ(skb.level(), 0);
			// As after it has been verified in software
			skb.verified = 1;
			EXPECT_EQ(skb.level(), 0);
		}
	}
}

TEST(Rules, ATunnelWithoutAChecksumTakesNoLevelWithIt)
{
	for (const Encap encap : {Encap::ip, Encap::gre}) {
		Skb skb = received({.tunnels = {{.encap = encap}}, .protocol = IPPROTO_UDP}, 1);

		EXPECT_EQ(skb.level(), 0);
		enter(skb, 1);
		EXPECT_EQ(skb.level(), 0);
	}
}

TEST(Rules, NeitherNatNorTrimmingMovesAClaim)
{
	Skb nat = received({.protocol = IPPROTO_UDP}, 1);

	EXPECT_EQ(nat.level(), 0);
	Skb trimmed = nat;
	nat.packet[nat.levels[0].transport]++;
	trimmed.packet.resize(100);
	EXPECT_EQ(nat.level(), 0);
	EXPECT_EQ(trimmed.level(), 0);
}

TEST(Rules, NorDoesSegmentingAfterNat)
{
	Skb skb = received({.protocol = IPPROTO_UDP}, 1);

	skb.mss = 100;
	EXPECT_EQ(skb.level(), 0);
	skb.packet[skb.levels[0].transport]++;
	skb.packet.resize(skb.levels[0].transport + 8 + std::exchange(skb.mss, 0));
	EXPECT_EQ(skb.level(), 0);
}

TEST(Rules, AClaimInAnUnknownTunnelIsNotTakenForTheOuterHeaders)
{
	Skb skb = received({.tunnels = {in_vxlan}}, 2);

	use_unknown_port(skb);
	EXPECT_EQ(skb.level(), UNJUDGED);
	skb.verified--;
	EXPECT_EQ(skb.level(), 0);
	enter(skb, 1);
	EXPECT_EQ(skb.level(), 0);
}

TEST(Rules, AClaimWaitsForTheNetworkHeader)
{
	Skb skb = received({.tunnels = {in_vxlan}}, 1);

	skb.network = -1;
	EXPECT_EQ(skb.level(), UNJUDGED);
	enter(skb, 0);
	EXPECT_EQ(skb.level(), 0);
	enter(skb, 1);
	EXPECT_EQ(skb.level(), GSO_BREACH_LEVEL);
}

TEST(Rules, TheKernelsOwnLooseLevelsPass)
{
	Skb wireguard = received({}, 4), listed = received({}, 2), spent = received({}, 1);

	EXPECT_EQ(received({}, 2).level(), GSO_BREACH_LEVEL);
	for (; wireguard.verified; wireguard.verified--)
		EXPECT_EQ(wireguard.level(), 0);
	listed.type = GSO_TYPE_OTHER;
	EXPECT_EQ(listed.level(), 0);
	listed.type = GSO_TYPE_NONE;
	EXPECT_EQ(listed.level(), 0);
	spent.packet[spent.network + 9] = IPPROTO_ESP;
	EXPECT_EQ(spent.level(), 0);
}

TEST(Rules, EachWrongTypeIsFound)
{
	for (const Spec &spec : judged_specs({IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})) {
		Skb skb = sent(spec, 100);
		const gso_type right = skb.type;
		// Behind UDP in a tunnel may be the header that the type means.
		const bool uncertain = spec.protocol == IPPROTO_UDP && !spec.tunnels.empty();

		for (const gso_type type :
		     {GSO_TYPE_TCP4, GSO_TYPE_TCP6, GSO_TYPE_UDP, GSO_TYPE_SCTP}) {
			skb.type = type;
			if (type != right) {
				ASSERT_EQ(skb.of_type(),
					  uncertain ? GSO_UNJUDGED : GSO_BREACH_TYPE);
			}
		}
		skb.type = GSO_TYPE_NONE;
		ASSERT_EQ(skb.of_type(), GSO_BREACH_NO_TYPE);
	}
}

TEST(Rules, ATypeIsJudgedWithoutAPartialChecksumToo)
{
	Skb skb = sent({.ip = over_ipv6}, 100);

	skb.flags = 0;
	EXPECT_EQ(skb.of_type(), 0);
	skb.type = GSO_TYPE_TCP4;
	EXPECT_EQ(skb.of_type(), GSO_BREACH_TYPE);
}

TEST(Rules, ATunnelMustBeNamedUntilItIsPulled)
{
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP)) {
		Skb skb = sent(spec, 100);

		skb.tunnels = (GSO_TUNNEL_ESP - 1) & ~skb.tunnels;
		ASSERT_EQ(skb.of_type(), GSO_BREACH_TUNNEL);
		skb.tunnels = 0;
		ASSERT_EQ(skb.of_type(), GSO_BREACH_TUNNEL);
		skb.data = skb.inner_network;
		ASSERT_EQ(skb.of_type(), 0);
	}
}

TEST(Rules, TheInnerHeaderMustLeadToTheTransportHeader)
{
	for (const Spec &spec : tunnel_specs(IPPROTO_TCP)) {
		Skb skb = sent(spec, 100);

		skb.inner_network -= 14;
		ASSERT_EQ(skb.of_type(), GSO_BREACH_INNER);
		skb.inner_network += 14;
		enter(skb, spec.tunnels.size(), spec.ip.version == 4 ? ETH_P_IP : ETH_P_IPV6);
		ASSERT_EQ(skb.of_type(), 0);
	}
}

TEST(Rules, SeeingLessNeverMakesAFinding)
{
	for (const Spec &spec : all_specs(IPPROTO_TCP)) {
		Skb skb = sent(spec, 100);

		for (skb.view = 0; skb.view < skb.csum_start + 24U; skb.view++) {
			ASSERT_LE(skb.partial(), UNJUDGED) << skb.view;
			ASSERT_LE(skb.of_type(), UNJUDGED) << skb.view;
		}
	}
}

} // namespace
