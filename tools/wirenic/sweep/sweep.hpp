// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "diagnose.hpp"

namespace wirenic {

struct SweepOptions {
	enum class Format { Text, Tap, Json, Junit };
	static constexpr uint32_t default_timeout = 300;

	Words devices;
	Words command;
	// All of them if empty.
	Words profiles;
	// Settings for a single run, in place of the profiles.
	std::optional<std::string> only;
	uint32_t timeout = default_timeout;
	// The runs that a profile must pass.
	uint32_t repeat = 1;
	Format format = Format::Text;
	bool verbose = false;
	// The command gets a wirenic for each veth that it asks for.
	bool as_veth = false;
};

struct SweepReport {
	const SweepOptions &options;
	std::vector<Run> runs;
	Diagnosis diagnosis;

	size_t failures() const;
	// "passed", "cause", "flaky", or "failed" if there is no more to say.
	const char *verdict() const;
	// Arguments of "wirenic set" that give a link the finding's values.
	static Words settings_for(const Finding &finding);
	std::string command_for(const Finding &finding) const;
	// Empty if the finding has a place, or none was looked for.
	static std::string why_no_place(const Finding &finding);

	std::string finding_text(const Finding &finding) const;
	std::string flaky_text() const;
	std::string text() const;
	std::string junit() const;
};

// Prints its progress, which for TAP includes the plan and the results.
SweepReport sweep(const SweepOptions &options);

} // namespace wirenic
