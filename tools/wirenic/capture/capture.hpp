// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <string>

namespace wirenic {

struct CaptureOptions {
	std::string device;
	std::string path;
	uint64_t count = UINT64_MAX;
};

// Until the count is reached, a signal comes, or the link or the reader goes.
void capture(const CaptureOptions &options);

} // namespace wirenic
