// SPDX-License-Identifier: GPL-2.0
// "wirenic segment": capture files in and out.
#pragma once

#include <chrono>

#include "framer_options.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "totals.hpp"

namespace wirenic {

struct SegmentOptions : FramerOptions {
	// Whatever the input's link type is.
	bool ethernet = false;
	// Whatever the output's name is.
	bool pcapng = false;
	// Where to show progress, once the run has lasted so long.
	FILE *terminal = nullptr;
	std::chrono::milliseconds quiet_time{1000};
};

// The output's name chooses its format and compression. It is not touched before the first
// packet has been read, and a failure until then throws, as does a failure to write. After
// later damage or a StopRequest, the output is finished with the packets before it, and the
// totals have the error.
SegmentTotals segment_file(const std::string &input, const std::string &output,
			   const SegmentOptions &options);

// Under any name.
bool is_standard_output(const std::string &path);

} // namespace wirenic
