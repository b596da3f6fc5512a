// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>

namespace wirenic {

// A line that tells how far a long run has come. It is wiped at the end.
class Progress {
public:
	// Shows nothing without a terminal. The size is 0 if it is not known.
	Progress(FILE *terminal, std::chrono::milliseconds delay, uint64_t size);
	Progress(const Progress &) = delete;
	Progress &operator=(const Progress &) = delete;
	~Progress();

	void update(const char *doing, uint64_t packets, uint64_t bytes_read);

private:
	FILE *terminal_;
	uint64_t size_;
	std::chrono::steady_clock::time_point due_;
	size_t width_ = 0;
};

} // namespace wirenic
