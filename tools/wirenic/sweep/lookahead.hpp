// SPDX-License-Identifier: GPL-2.0
// Finds work for idle guests. A sweep chooses each run from the outcomes of those before it, so it
// is replayed with a guess for each outcome that is not known yet. A wrong guess wastes a run, but
// the sweep itself sees only real outcomes, in its own order, and so gives the same verdict.
#pragma once

#include <list>

#include "plan.hpp"

namespace wirenic {

struct Job {
	Values values;
	Step step;
	// Once it has run, one of these.
	std::optional<Outcome> outcome = {};
	std::string error = {};

	bool is_done() const { return outcome || !error.empty(); }
	bool is_for(const Values &other_values, const Step &other_step) const;
};

class Lookahead {
public:
	explicit Lookahead(const Plan &plan) : plan_(plan) {}

	// Adds the most urgent jobs that nobody has yet, at most @count, and returns them.
	std::vector<Job *> more_jobs(size_t count);
	// The outcome of the run that the sweep is asking for, if that is done. Throws its error.
	std::optional<Outcome> take(const Values &values, const Step &step);

private:
	const Plan &plan_;
	// What the sweep has been given.
	std::vector<Outcome> taken_;
	std::list<Job> jobs_;
};

} // namespace wirenic
