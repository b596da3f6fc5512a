// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <memory>

#include "session.hpp"

namespace wirenic {

// The links that a sweep changes. Destroying it undoes the changes.
class Targets {
public:
	virtual ~Targets() = default;

	// The settings that each link came with.
	virtual std::vector<Values> originals() const { return {}; }
	// Returns the reason if a link is in a state that the settings forbid.
	virtual std::optional<std::string> apply(const Settings &settings) = 0;
	virtual void before_run() {}
	// Undoes what the command has left.
	virtual void after_run() {}
	// Running totals.
	virtual Violations violations() = 0;
	// False if the settings last applied have reached no link.
	virtual bool reached_a_link() = 0;
	virtual Session &session() = 0;
};

// With no devices: every link that is created from now on.
std::unique_ptr<Targets> open_targets(const Words &devices, bool keep_frames);

} // namespace wirenic
