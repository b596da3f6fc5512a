// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

// One of several parts of a sweep, counted from 1.
struct Shard {
	uint32_t index = 1;
	uint32_t count = 1;

	// They take turns, so that NICs that are slow alike, as by their resets, are spread out.
	bool has(size_t position) const { return position % count == index - 1; }
	std::string text() const { return std::to_string(index) + "/" + std::to_string(count); }
};

enum class Format { Text, Tap, Json, Junit, Markdown };

struct SweepOptions {
	static constexpr uint32_t default_timeout = 300;
	static constexpr uint32_t max_jobs = 64;

	Words devices;
	Words command;
	// All of them if empty, or with quick the few that have every behaviour.
	Words profiles;
	bool quick = false;
	// Settings for a single run, in place of the profiles.
	std::optional<std::string> only;
	Shard shard;
	uint32_t timeout = default_timeout;
	// The runs that a profile must pass.
	uint32_t repeat = 1;
	Format format = Format::Text;
	bool verbose = false;
	// The command gets a wirenic for each veth that it asks for.
	bool as_veth = false;
	// A directory, or empty.
	std::string artifacts;
	// The options of "wirenic vm", if the runs are made in guests.
	std::optional<Words> vm;
	uint32_t jobs = 1;
};

} // namespace wirenic
