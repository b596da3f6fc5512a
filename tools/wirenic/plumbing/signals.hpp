// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>
#include <csignal>

#include "fd.hpp"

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

	int descriptor() const { return pending_; }
	// Whether one has come, or does so within the time.
	bool wait(std::chrono::milliseconds time = {}) const;
	// The next one that came, or 0.
	int take();
	// Throws Interrupted if one has come, or does so within the time.
	void throw_if_interrupted(std::chrono::milliseconds time = {});
	const sigset_t &original_mask() const { return original_; }

private:
	sigset_t original_{};
	Fd pending_;
};

} // namespace wirenic
