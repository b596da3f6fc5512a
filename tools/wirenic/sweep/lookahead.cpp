// SPDX-License-Identifier: GPL-2.0
#include "lookahead.hpp"

#include <algorithm>
#include <utility>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

struct FarEnough {};

// Guesses outcomes from earlier ones.
class Forecast {
public:
	Outcome learn(const Values &values, const Outcome &outcome)
	{
		for (const Setting setting : values)
			(outcome.failed() ? records_[setting].failures
					  : records_[setting].passes)++;
		if (outcome.failed())
			last_failure_ = values;
		return known_[values] = outcome;
	}

	// Settings do as they did last time. New ones fail if they have most of the chief suspects.
	Outcome guess(const Values &values) const
	{
		if (auto known = known_.find(values); known != known_.end())
			return known->second;

		const std::vector<Setting> suspects = chief_suspects();
		size_t held = std::ranges::count_if(suspects, [&](const Setting &suspect) {
			return values.contains(suspect.first) &&
			       values.at(suspect.first) == suspect.second;
		});

		return 2 * held > suspects.size() ? known_.at(last_failure_) : Outcome{};
	}

private:
	using Setting = std::pair<const Key *, Value>;

	struct Record {
		uint32_t failures = 0;
		uint32_t passes = 0;
	};

	// Of the last failure's settings that have never passed, those that have failed most.
	std::vector<Setting> chief_suspects() const
	{
		std::vector<Setting> suspects;
		uint32_t most = 0;

		for (const Setting setting : last_failure_) {
			const Record &record = records_.at(setting);

			if (record.passes || record.failures < most)
				continue;
			if (std::exchange(most, record.failures) < record.failures)
				suspects.clear();
			suspects.push_back(setting);
		}
		return suspects;
	}

	std::map<Values, Outcome> known_;
	std::map<Setting, Record> records_;
	Values last_failure_;
};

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
	Forecast forecast;
	std::set<const Job *> foreseen;
	std::vector<Job *> added;
	size_t replayed = 0;
	auto foresee = [&](const Values &values, const Step &step) {
		if (replayed < taken_.size())
			return forecast.learn(values, taken_[replayed++]);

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
		return forecast.learn(values,
				      job->outcome ? *job->outcome : forecast.guess(values));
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
