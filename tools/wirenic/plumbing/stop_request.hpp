// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <csignal>
#include <map>

namespace wirenic {

// While it exists, SIGINT, SIGTERM and SIGHUP only ask the process to stop. Unlike Signals, it
// suits code that blocks in open(), read() or write(): from the first such signal on, those fail
// with EINTR once a second.
class StopRequest {
public:
	StopRequest();
	StopRequest(const StopRequest &) = delete;
	StopRequest &operator=(const StopRequest &) = delete;
	~StopRequest();

	// The first signal that came, or 0.
	static int signal();
	// Whether it came over a second ago. Ctrl-C reaches all of a pipeline at once, and that
	// second lets the other programs hand over or take what they still hold.
	static bool is_overdue();

private:
	void catch_signal(int signal, void (*handler)(int));

	std::map<int, struct sigaction> original_;
};

} // namespace wirenic
