// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "diagnose.hpp"

namespace wirenic {

struct SweepOptions {
	enum class Format { Text, Tap, Json };
	static constexpr uint32_t default_timeout = 300;

	Words devices;
	Words command;
	// All of them if empty.
	Words profiles;
	// Settings for a single run, in place of the profiles.
	std::optional<std::string> only;
	uint32_t timeout = default_timeout;
	Format format = Format::Text;
	bool verbose = false;
	// The command gets a wirenic for each veth that it asks for.
	bool as_veth = false;
};

struct SweepReport {
	const SweepOptions &options;
	std::vector<Run> runs;
	std::vector<Finding> findings;

	size_t failures() const;
	// Arguments of "wirenic set" that give a link the finding's values.
	static Words settings_for(const Finding &finding);
	std::string command_for(const Finding &finding) const;

	std::string text() const;
};

// Prints its progress, which for TAP includes the plan and the results.
SweepReport sweep(const SweepOptions &options);

} // namespace wirenic
