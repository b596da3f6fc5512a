// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <sys/types.h>

#include <filesystem>

#include "run_links.hpp"

namespace wirenic {

// Removes the processes, links and named namespaces that a run made, and nothing else.
class Cleaner {
public:
	// Before the run.
	explicit Cleaner(Session &session);

	// A namespace may last only as long as some process, so this must precede any signal.
	void prepare();
	Removal clean(const std::set<pid_t> &spared = {});

private:
	using Path = std::filesystem::path;

	void find_names(const RunLinks &links);
	void remove_name(const Path &path);
	void remove_dead_names();

	Session &session_;
	const std::set<Path> older_names_;
	// The names of the run's namespaces, with their inode numbers.
	std::map<Path, uint32_t> names_;
	Removal removal_;
};

} // namespace wirenic
