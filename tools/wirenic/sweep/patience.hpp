// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>
#include <functional>
#include <thread>

namespace wirenic {

// For a worker of the kernel's, or for the processes that were killed after a run.
inline constexpr std::chrono::seconds patience{10};

// False if the limit passes first.
inline bool eventually(const std::function<bool()> &is_done,
		       std::chrono::milliseconds limit = patience)
{
	auto deadline = std::chrono::steady_clock::now() + limit;

	while (!is_done()) {
		if (std::chrono::steady_clock::now() >= deadline)
			return false;
		std::this_thread::sleep_for(std::chrono::milliseconds(10));
	}
	return true;
}

} // namespace wirenic
