// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <functional>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

// What became of the things that a run left.
struct Removal {
	// Each as in "process iperf3".
	Words done;
	// The same, with the reason.
	Words failed;

	// One thing that cannot be removed does not keep the others from it.
	bool attempt(const std::function<void()> &remove)
	{
		try {
			remove();
			return true;
		} catch (const Error &error) {
			failed.emplace_back(error.what());
			return false;
		}
	}
};

} // namespace wirenic
