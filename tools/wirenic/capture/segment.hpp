// SPDX-License-Identifier: GPL-2.0
// "wirenic segment": capture files in and out.
#pragma once

#include <array>

#include "framer.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {

struct SegmentOptions : FramerOptions {
	// Whatever the input's link type is.
	bool ethernet = false;
};

struct SegmentTotals {
	uint64_t packets = 0;
	uint64_t frames = 0;
	std::array<uint64_t, static_cast<size_t>(Fate::Count)> fates{};

	uint64_t of(Fate fate) const { return fates[static_cast<size_t>(fate)]; }
	std::string text() const;
};

// The output is opened once the input is known to be a capture. If the input is
// damaged, the frames of all packets before the damage are written, and it throws.
SegmentTotals segment_stream(File input, const std::function<File()> &open_output,
			     const SegmentOptions &options);
SegmentTotals segment_file(const std::string &input, const std::string &output,
			   const SegmentOptions &options);

} // namespace wirenic
