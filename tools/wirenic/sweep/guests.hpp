// SPDX-License-Identifier: GPL-2.0
// Makes a sweep's runs in guests. Namespaces would not do: they share the module, with its
// template for new links, and the kernel's log.
#pragma once

#include "artifacts.hpp"
#include "lookahead.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {

class Guests {
public:
	Guests(const Plan &plan, Signals &signals);
	Guests(const Guests &) = delete;
	Guests &operator=(const Guests &) = delete;
	~Guests();

	// For the plan's next run. Meanwhile the other guests make those that are likely to follow.
	Outcome run(const Values &values, const Step &step);
	// Also for the parent of a sweep that was killed.
	void remove_files() const;

private:
	class Guest;

	void give_out_jobs();

	Signals &signals_;
	Lookahead lookahead_;
	std::optional<Artifacts> artifacts_;
	std::filesystem::path directory_;
	std::vector<std::unique_ptr<Guest>> guests_;
};

} // namespace wirenic
