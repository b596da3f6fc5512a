// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>
#include <functional>

#include "tools/wirenic/plumbing/signals.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

inline constexpr size_t max_output_bytes = size_t{4} << 20;

struct Completion {
	// "exit status 3" or the like; empty after a success.
	std::string failure;
	// -1 if it did not exit of its own accord.
	int exit_status = -1;
	// Its standard output and error, or the end of them.
	std::string output;

	std::string last_lines() const;
};

// A command with no input, in a process group of its own.
class Process {
public:
	// With echo, its output is also copied to standard error as it comes.
	Process(const Words &command, bool echo, const Signals &signals);
	Process(const Process &) = delete;
	Process &operator=(const Process &) = delete;
	~Process();

	pid_t pid() const { return pid_; }
	// Takes in its output, and waits at most so long for more, for its end or for a signal.
	bool has_ended(std::chrono::milliseconds wait = {});
	// Its group gets SIGTERM, and SIGKILL after its end, its time or a further signal to us.
	void end(std::chrono::seconds time);
	// Only once it has ended.
	Completion finish();

private:
	void read_output();

	bool echo_;
	const Signals &signals_;
	pid_t pid_ = 0;
	Fd exited_;
	Fd pipe_;
	std::string output_;
};

// Throws Interrupted, once the command has had time to clean up.
Completion run_process(
	const Words &command, std::chrono::seconds timeout, bool echo, Signals &signals,
	const std::function<void()> &before_ending_it = [] {});

} // namespace wirenic
