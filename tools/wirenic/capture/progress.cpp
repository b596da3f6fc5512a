// SPDX-License-Identifier: GPL-2.0
#include "progress.hpp"

#include "bytes.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

Progress::Progress(FILE *terminal, std::chrono::milliseconds delay, uint64_t size)
	: terminal_(terminal), size_(size), due_(std::chrono::steady_clock::now() + delay)
{
}

Progress::~Progress()
{
	if (width_)
		std::fprintf(terminal_, "\r%*s\r", static_cast<int>(width_), "");
}

void Progress::update(const char *doing, uint64_t packets, uint64_t bytes_read)
{
	constexpr std::chrono::milliseconds interval(250);

	if (!terminal_ || std::chrono::steady_clock::now() < due_)
		return;
	due_ = std::chrono::steady_clock::now() + interval;

	std::string line = std::string(doing) + ": " + counted(packets, "packet") + ", " +
			   std::to_string(bytes_read / megabyte) + " MB";
	// A file may grow while it is read.
	if (size_)
		line += ", " + std::to_string(100 * std::min(bytes_read, size_) / size_) + "%";
	width_ = std::max(width_, line.size());
	std::fprintf(terminal_, "\r%-*s", static_cast<int>(width_), line.c_str());
}

} // namespace wirenic
