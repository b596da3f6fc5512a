// SPDX-License-Identifier: GPL-2.0
#include "diagnose.hpp"

#include <algorithm>

#include "narrow.hpp"

namespace wirenic {
namespace {

class Diagnosis {
public:
	Diagnosis(const std::vector<Run> &runs, const Trial &trial) : runs_(runs), trial_(trial)
	{
		for (const Run &run : runs)
			known_[run.values] = run.outcome;
	}

	std::vector<Finding> findings()
	{
		bool have_base = choose_base();

		for (const Run &run : runs_) {
			if (!run.outcome.failed())
				continue;
			if (have_base)
				explain(run);
			else
				blame_no_setting(run);
		}
		return findings_;
	}

private:
	// Causes are looked for among the differences from settings that pass.
	bool choose_base()
	{
		if (!outcome({}).failed())
			return true;
		for (const Run &run : runs_) {
			if (!run.outcome.failed()) {
				base_ = run.values;
				return true;
			}
		}
		return false;
	}

	const Outcome &outcome(const Values &changes)
	{
		auto [entry, is_new] = known_.try_emplace(overlaid(base_, changes));

		if (is_new)
			entry->second = trial_(entry->first, label(changes));
		return entry->second;
	}

	static std::string label(const Values &changes)
	{
		if (changes.empty())
			return "the most forgiving settings";
		return changes.size() > 3 ? counted(changes.size(), "setting")
					  : join(to_words(changes));
	}

	// A profile may have several causes, so what is left of it is tried too.
	void explain(const Run &run)
	{
		auto fails = [&](const Values &changes) { return outcome(changes).failed(); };
		Values changes = differences(run.values, base_);

		for (size_t i = 0; i < findings_.size() || fails(changes); i++) {
			if (i == findings_.size())
				add_finding(narrow(changes, fails));

			Finding &finding = findings_[i];
			if (differences(finding.cause, changes).empty()) {
				finding.profiles.push_back(run.name);
				changes = differences(changes, finding.cause);
			}
		}
	}

	void add_finding(const Values &cause)
	{
		Values values = overlaid(base_, cause);
		bool repeatable = trial_(values, label(cause) + ", again").failed();

		findings_.push_back({cause, values, {}, outcome(cause), repeatable});
	}

	void blame_no_setting(const Run &run)
	{
		if (findings_.empty())
			findings_.push_back({{}, base_, {}, outcome({})});
		findings_.front().profiles.push_back(run.name);
	}

	const std::vector<Run> &runs_;
	const Trial &trial_;
	Values base_ = forgiving_values();
	std::map<Values, Outcome> known_;
	std::vector<Finding> findings_;
};

} // namespace

Values forgiving_values()
{
	return overlaid(profile_defaults(), parse_values(split("rx-csum unnecessary pad off")));
}

std::vector<Finding> diagnose(const std::vector<Run> &runs, const Trial &trial)
{
	if (std::ranges::none_of(runs, &Outcome::failed, &Run::outcome))
		return {};
	return Diagnosis(runs, trial).findings();
}

} // namespace wirenic
