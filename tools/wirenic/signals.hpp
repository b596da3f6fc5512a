// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <csignal>

#include "descriptor.hpp"

namespace wirenic {

// Thrown so that destructors run before the signal ends the process.
struct Interrupted {
	int signal;
};

// While it exists, the signals that would end the process make a descriptor readable instead.
class Signals {
public:
	Signals();
	Signals(const Signals &) = delete;
	Signals &operator=(const Signals &) = delete;
	~Signals();

	int descriptor() const { return pending_.get(); }
	// The next one that came, or 0.
	int take();
	const sigset_t &original_mask() const { return original_; }

private:
	sigset_t original_{};
	Descriptor pending_;
};

} // namespace wirenic
