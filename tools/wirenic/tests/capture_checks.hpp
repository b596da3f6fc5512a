// SPDX-License-Identifier: GPL-2.0
// For the tests of what becomes of a single packet.
#pragma once

#include <gtest/gtest.h>
#include <netinet/ip.h>

#include <algorithm>

#include "capture_file.hpp"
#include "capture_packets.hpp"

namespace wirenic::test {

// Not those with an IPv4 source route, which hides the pseudo-header's address.
inline std::vector<naive::Spec> known_specs(uint8_t protocol)
{
	std::vector<naive::Spec> specs = naive::all_specs(protocol);

	std::erase_if(specs, [](const naive::Spec &spec) {
		return std::ranges::count(spec.ip.options, IPOPT_LSRR) > 0;
	});
	return specs;
}

inline Converted convert_one(const naive::Bytes &packet, const SegmentOptions &options = {})
{
	return convert(capture_file({{packet}}), options);
}

inline void expect_unchanged(const Captured &record, Fate fate)
{
	Converted result = convert(capture_file({record}));

	EXPECT_EQ(result.records, std::vector{record});
	EXPECT_EQ(result.totals.of(fate), 1U) << result.totals.text();
}

inline void expect_changed(const naive::Bytes &packet, const naive::Bytes &frame, Fate fate)
{
	Converted result = convert_one(packet);

	EXPECT_EQ(result.frames(), naive::Frames{frame});
	EXPECT_EQ(result.totals.of(fate), 1U) << result.totals.text();
}

} // namespace wirenic::test
