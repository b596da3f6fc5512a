// SPDX-License-Identifier: GPL-2.0
// The rules of "wirenic check" take any offsets, and what they say of a seed is true.
#include "gso/fuzz/input.hpp"
#include "gso/tests/skb.hpp"

#include <algorithm>

#include <linux/if_ether.h>

namespace fuzz {
namespace {

// The knobs that other targets use for cutting are the rest of the skb here.
Skb skb_of(const Input &input)
{
	const Knobs &knobs = input.knobs;
	Skb skb(input.packet);

	skb.network = ETH_HLEN + static_cast<int8_t>(knobs.edits[0].at);
	skb.inner_network = static_cast<int16_t>(knobs.inner_network);
	skb.csum_start = static_cast<int16_t>(knobs.csum_start);
	skb.data = knobs.edits[0].frame;
	skb.tunnels = knobs.edits[0].bits;
	skb.verified = knobs.mode % 5;
	skb.view = knobs.mtu;
	skb.linear = knobs.wire_mtu;
	skb.protocol = skb.packet.size() < ETH_HLEN ? 0 : get16(skb.packet, ETH_HLEN - 2);
	return skb;
}

void check_partial(Skb skb)
{
	const uint32_t result = skb.partial();
	const uint32_t breach = result & 0xffff, excess = result >> 16;

	FUZZ_CHECK(breach <= GSO_BREACH_SEED && (breach == GSO_BREACH_SEED) == (excess != 0));
	if (breach != GSO_BREACH_SEED)
		return;
	skb.add_to_seed(0xffff - excess);
	FUZZ_CHECK(!skb.partial());
}

// An inspection that finds an skb unchanged must not make a step.
void check_level(Skb skb, const Edit &later)
{
	for (int round = 0; round < 2; round++) {
		const uint32_t result = skb.level();

		FUZZ_CHECK(result <= GSO_UNJUDGED || result == GSO_BREACH_LEVEL);
		FUZZ_CHECK(skb.level() == result);
		skb.network = skb.inner_network;
		skb.verified = (skb.verified + later.bits) % 5;
	}
}

void check_type(const Skb &skb)
{
	const uint32_t result = skb.of_type();

	FUZZ_CHECK(result <= GSO_UNJUDGED ||
		   (skb.mss && result >= GSO_BREACH_NO_TYPE && result <= GSO_BREACH_INNER));
}

} // namespace

Frames seeds()
{
	Frames inputs;

	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})
		std::ranges::move(encode(all_specs(protocol), 250), std::back_inserter(inputs));
	return inputs;
}

void run(View bytes)
{
	const Input input(bytes);
	const Skb skb = skb_of(input);

	check_partial(skb);
	check_level(skb, input.knobs.edits[1]);
	check_type(skb);
}

} // namespace fuzz
