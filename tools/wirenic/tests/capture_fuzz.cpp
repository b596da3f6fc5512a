// SPDX-License-Identifier: GPL-2.0
// "wirenic segment" on any file. The input's first byte chooses the options.
#include "gso/fuzz/fuzz.hpp"

#include "capture_file.hpp"

using namespace wirenic;
using namespace wirenic::test;

std::vector<std::vector<uint8_t>> fuzz::seeds()
{
	const std::vector<Format> formats = all_formats();
	std::vector<std::vector<uint8_t>> seeds;

	for (uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (naive::Spec spec : naive::all_specs(protocol)) {
			const Format &format = formats[seeds.size() * 5 % formats.size()];
			naive::Bytes seed{static_cast<uint8_t>(seeds.size())};

			spec.payload = naive::noise(600);
			for (size_t chunk = 0; chunk < spec.payload.size(); chunk += 40)
				naive::set16(spec.payload, chunk + 2, 40);
			naive::append(seed, capture_file({{relinked(naive::offloaded(spec).bytes,
								    format.link_type)}},
							 format));
			seeds.push_back(seed);
		}
	}
	return seeds;
}

void fuzz::run(std::span<const uint8_t> input)
{
	constexpr uint32_t mtus[] = {68, 200, 333, 1500};
	SegmentOptions options;

	if (input.empty())
		return;
	options.mtu = mtus[input[0] & 3];
	options.udp_size = input[0] & 4 ? 99 : 0;
	options.ethernet = input[0] & 8;

	const Converted first = convert(naive::slice(input, 1), options);
	if (first.file.empty()) {
		FUZZ_CHECK(!first.error.empty());
		return;
	}
	if (first.error.empty()) {
		FUZZ_CHECK(first.totals.frames == first.records.size());
		FUZZ_CHECK(first.totals.frames >= first.totals.packets);
	}

	// What comes out can be read, and is within the MTU unless it was counted.
	const Converted second = convert(first.file, options);
	FUZZ_CHECK(second.error.empty());
	FUZZ_CHECK(second.totals.of(Fate::Segmented) + second.totals.of(Fate::Fragmented) == 0);
	FUZZ_CHECK(!first.error.empty() ||
		   second.totals.of(Fate::Oversized) == first.totals.of(Fate::Oversized));
	// The payload of a new datagram may happen to look like a tunnel.
	FUZZ_CHECK(options.udp_size || second.totals.of(Fate::Repaired) == 0);
}
