// SPDX-License-Identifier: GPL-2.0
// Both kinds of profile file: any bytes give a profile that can be stored, or a line and a cause.
#include "gso/fuzz/fuzz.hpp"

#include <algorithm>

#include "samples.hpp"
#include "tools/wirenic/profiles/json_format.hpp"

using namespace wirenic;
using namespace wirenic::test;

std::vector<std::vector<uint8_t>> fuzz::seeds()
{
	const std::string json = sample("version-1.json"), text = sample("ethtool-k.txt");
	std::vector<std::vector<uint8_t>> seeds;

	for (const std::string &seed : Words{
		     json,
		     text,
		     R"({"format_version": 2, "settings": {"reset-on": "mtu, xdp", "lacks":
			{"value": ["rss"], "origin": "assumed", "members_read": ["rss", "pause"]}}})",
		     widened(R"({"format_version": 1, /* a */ "settings": {"rx-head": 2e1}})", 2,
			     true),
		     widened("tso: on\r\nrx: off\r\n", 4, false),
		     R"([{"ifname": "a", "scatter-gather": {"active": true, "fixed": null}}])",
		     "```\n$ ethtool -k a\n> Features for a: \x1b[1mgro: on [fixed] lro: off\n```",
		     "Offload parameters for a:\ntcp segmentation offload: on\n...",
		     "tx-sit-segmentation: on",
	     })
		seeds.emplace_back(seed.begin(), seed.end());
	return seeds;
}

void fuzz::run(std::span<const uint8_t> input)
{
	ProfileFile profile;

	try {
		profile =
			parse_profile({reinterpret_cast<const char *>(input.data()), input.size()});
	} catch (const TextError &error) {
		FUZZ_CHECK(*error.what() && printable(error.what()) == error.what());
		FUZZ_CHECK(error.line <=
			   1U + std::ranges::count(input, '\n') + std::ranges::count(input, '\r'));
		return;
	}
	FUZZ_CHECK(parse_profile_json(profile_json(profile)) == profile);
}
