// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tools/wirenic/plumbing/fd.hpp"

namespace wirenic {

// The text of a record of /dev/kmsg, if the kernel wrote it and it starts a warning.
std::optional<std::string> warning_in(std::string_view record);

class KernelLog {
public:
	// Says on standard error what it has no privilege to do.
	KernelLog();

	// Skips what was logged so far, and re-arms the warnings that come once per boot.
	void start_run();

	struct Excerpt {
		// As dmesg prints it. Past a limit, the rest is left out.
		std::string text;
		std::optional<std::string> first_warning;
	};

	// What was logged since then.
	Excerpt read_run();

private:
	Fd log_;
	Fd rearm_;
};

} // namespace wirenic
