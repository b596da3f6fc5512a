// SPDX-License-Identifier: GPL-2.0
// What a check found, and what that amounts to.
#pragma once

#include "fault.hpp"

namespace wirenic {

struct CheckReport {
	// These are the exit statuses.
	enum class Verdict { Clean = 0, Findings = 1, CommandFailed = 3, Incomplete = 4 };

	Verdict verdict() const;
	const char *verdict_name() const;
	// The events that the module could not follow, or empty.
	std::string losses() const;
	std::string text() const;

	std::vector<Fault> faults;
	wirenic_check_totals totals{};
	// As a shell gives it. None if the command was not run.
	std::optional<int> command_status;
	// Why it could not check, or not to the end.
	std::string error;
	// The one that ended the command, and is to end this process too.
	int signal = 0;
};

} // namespace wirenic
