// SPDX-License-Identifier: GPL-2.0
#include "lookahead.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

struct FarEnough {};

} // namespace

bool Job::is_for(const Values &other_values, const Step &other_step) const
{
	auto identity = [](const Step &of) {
		return std::tie(of.purpose, of.stage, of.based_on, of.toss);
	};

	return identity(step) == identity(other_step) && values == other_values;
}

std::vector<Job *> Lookahead::more_jobs(size_t count)
{
	// Settings are expected to do as they did last time, and new ones to pass.
	std::map<Values, Outcome> last;
	std::set<const Job *> foreseen;
	std::vector<Job *> added;
	size_t replayed = 0;
	auto foresee = [&](const Values &values, const Step &step) {
		if (replayed < taken_.size())
			return last[values] = taken_[replayed++];

		auto job = std::ranges::find_if(jobs_, [&](const Job &known) {
			return !foreseen.contains(&known) && known.is_for(values, step);
		});
		if (job == jobs_.end()) {
			job = jobs_.insert(job, {values, step});
			added.push_back(&*job);
		}
		if (added.size() == count || !job->error.empty())
			throw FarEnough{};
		foreseen.insert(&*job);
		return last[values] = job->outcome.value_or(last[values]);
	};

	try {
		if (count)
			plan_.carry_out(foresee);
	} catch (const FarEnough &) {
		// The jobs are in @added.
	} catch (const Error &) {
		// The sweep will end there itself, unless a guess was wrong.
	}
	return added;
}

std::optional<Outcome> Lookahead::take(const Values &values, const Step &step)
{
	auto job = std::ranges::find_if(
		jobs_, [&](const Job &known) { return known.is_for(values, step); });

	if (job == jobs_.end() || !job->is_done())
		return std::nullopt;
	if (!job->outcome)
		throw Error(job->error);
	taken_.push_back(*job->outcome);
	jobs_.erase(job);
	return taken_.back();
}

} // namespace wirenic
