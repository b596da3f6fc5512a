// SPDX-License-Identifier: GPL-2.0
#include "diagnose.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <random>

#include "narrow.hpp"

namespace wirenic {
namespace {

// The odds against chance that name a cause. They double with each suspect that is
// cleared, so that all the tests of a sweep together err less than once in 250 sweeps.
constexpr double first_odds = 500;
constexpr unsigned most_false_starts = 5;
// The risk of a wrong guess that is accepted. The search may be hasty, as its result is tested.
constexpr double profile_risk = 0.05;
constexpr double search_risk = 0.1;
constexpr double final_risk = 0.002;

struct OutOfRuns {};

std::string label(const Changes &changes)
{
	size_t keys = values_given(changes).size();

	if (changes.size() <= 3)
		return changes_text(changes);
	return keys > 1 ? counted(keys, "setting")
			: counted(changes.size(), "member") + " of " + changes.begin()->key->name;
}

class Search {
public:
	Search(std::vector<Run> &runs, uint32_t repeat, uint32_t seed, const Trial &trial,
	       const Premises &known)
		: runs_(runs), repeat_(repeat), trial_(trial), other_shards_(known.other_shards),
		  evidence_(repeat), coin_(seed)
	{
		for (const Run &run : runs) {
			Case &tried = case_of(run.values, run.name);

			for (uint32_t i = 0; i < run.counts.runs; i++)
				tried.tally.add(i < run.counts.failures);
			if (run.outcome.failed())
				tried.failure = run.outcome;
			tried.skips += run.outcome.skipped;
			profiles_left_ += run.outcome.failed();
		}
		base_ = &case_of(known.base, "the settings closest to veth");
		result_.findings = known.findings;
	}

	Diagnosis run()
	{
		try {
			guess_a_single_setting();
			for (const Run &run : runs_) {
				if (!run.outcome.failed())
					continue;
				profiles_left_--;
				based_on_ = run.based_on;
				if (!explain(run))
					break;
			}
		} catch (const OutOfRuns &) {
			result_.cut_short = true;
		}
		sum_up();
		return result_;
	}

private:
	// One choice of settings.
	struct Case {
		const Values &values;
		std::string name;
		Evidence::Tally &tally;
		Outcome failure;
		// The tally has them as passes.
		uint32_t skips = 0;
	};

	Case &case_of(const Values &values, const std::string &name)
	{
		auto [entry, is_new] = cases_.try_emplace(values);

		if (is_new)
			entry->second.emplace(Case{entry->first, name, evidence_.new_tally(), {}});
		return *entry->second;
	}

	Case &base_with(const Changes &changes)
	{
		return case_of(changed(base_->values, changes), label(changes));
	}

	bool run_fails(Case &tried, const std::string &toss = {})
	{
		if (runs_made_++ == run_limit(repeat_))
			throw OutOfRuns{};

		Outcome outcome = trial_(tried.values, {Step::Purpose::Search, stage_, tried.name,
							runs_left(), based_on_, toss});
		tried.skips += outcome.skipped;
		tried.tally.add(outcome.failed());
		if (outcome.failed())
			tried.failure = outcome;
		return outcome.failed();
	}

	size_t runs_left() const
	{
		return std::min<size_t>(runs_to_verdict_ + profiles_left_ * repeat_,
					run_limit(repeat_) - runs_made_);
	}

	// A run at best doubles the bet.
	size_t runs_to_win(double worth) const
	{
		return std::max(0.0, std::ceil(std::log2(odds_ / worth) + 0.5));
	}

	// Runs the command until the guess is safe enough, or it is clear that it will not be.
	bool seems_guilty(Case &suspect, double risk)
	{
		for (;;) {
			double guilt = evidence_.guilt(suspect.tally);
			uint32_t runs = suspect.tally.counts().runs;

			if (runs && std::min(guilt, 1 - guilt) < risk)
				return guilt > 0.5;
			if (runs >= 20 + 10 * repeat_)
				return guilt > 0.5;
			run_fails(suspect);
		}
	}

	// No search starts from a single failure.
	bool fails_again(Case &suspect)
	{
		double risk = profile_risk / std::min(repeat_, 3U);

		stage_ = "again";
		runs_to_verdict_ = 0;
		while (seems_guilty(suspect, risk)) {
			if (suspect.tally.counts().failures > 1)
				return true;
			run_fails(suspect);
		}
		return false;
	}

	// Causes are looked for among the differences from settings that pass.
	bool choose_base()
	{
		auto serves = [&](Case &base) {
			if (seems_guilty(base, profile_risk) || base.skips)
				return false;
			base_ = &base;
			return true;
		};

		if (serves(*base_))
			return true;
		for (bool failed : {false, true})
			for (const Run &run : runs_)
				if (run.outcome.failed() == failed &&
				    run.counts.runs != run.counts.failures &&
				    serves(case_of(run.values, run.name)))
					return true;
		return std::ranges::any_of(other_shards_, [&](const Run &run) {
			return serves(case_of(run.values, run.name));
		});
	}

	// If a failure by chance led away from the cause, every smaller set passes. So each pass
	// adds doubt about the last set that failed, and nothing is returned if that one passes
	// too.
	std::optional<Changes> narrowed(const Changes &changes, double risk)
	{
		Case *last_guilty = &base_with(changes);
		double doubt = 4 * risk;
		bool astray = false;
		auto fails = [&](const Changes &fewer) {
			Case &smaller = base_with(fewer);

			runs_to_verdict_ =
				2 * std::bit_width(values_given(fewer).size() - 1) + runs_to_win(1);
			if (astray || seems_guilty(smaller, risk)) {
				last_guilty = &smaller;
				doubt = 4 * risk;
				return true;
			}
			doubt = std::max(doubt / 4, final_risk);
			astray = !seems_guilty(*last_guilty, doubt);
			return astray;
		};

		stage_ = "narrowing";
		Changes cause = narrow(changes, fails);
		return astray ? std::nullopt : std::optional(cause);
	}

	// The runs so far chose the suspect, so only new ones may count against it. To bet
	// all on a steady cause wins in the fewest runs, and loses at the first that does not fit.
	std::optional<Finding> test(const Changes &cause, bool bet_all = false)
	{
		Case &suspect = base_with(cause);
		Finding finding{cause, suspect.values, {}, {}, {}, {}};
		Bet bet;

		stage_ = "confirming";
		for (uint32_t left = 40 + 40 * repeat_; left; left--) {
			bool with_cause = coin_() & 1;
			Rates expected = bet_all ? Rates{1, 0}
						 : evidence_.rates(suspect.tally, base_->tally);

			runs_to_verdict_ = runs_to_win(2 * bet.worth());
			bool failed = run_fails(with_cause ? suspect : *base_,
						std::to_string(runs_made_) + " for " +
							changes_text(cause));
			bet.settle(with_cause, failed, expected);
			(with_cause ? finding.with_cause : finding.without) += {failed, 1};

			if (bet.worth() >= odds_ && finding.with_cause.failures &&
			    finding.without.runs) {
				finding.outcome = suspect.failure;
				finding.repeatable =
					finding.with_cause.failures == finding.with_cause.runs;
				return finding;
			}
			if (bet.worth() < 0.02 || evidence_.guilt(suspect.tally) < profile_risk)
				break;
		}
		odds_ *= 2;
		return std::nullopt;
	}

	// The test shows how often the cause bites, and so whether a setting in it was
	// kept only because the command happened to pass without it.
	bool find_cause(const Changes &changes)
	{
		std::optional<Changes> cause = narrowed(changes, search_risk);

		while (cause) {
			std::optional<Finding> finding = test(*cause);

			if (!finding)
				break;
			cause = narrowed(*cause, final_risk);
			if (cause == finding->cause) {
				result_.findings.push_back(*finding);
				evidence_.start_search();
				return true;
			}
		}
		return false;
	}

	// What all failed profiles have, and no other. Nothing unless each has been consistent.
	Changes common_to_failures(const Run &first) const
	{
		Changes common = rest_of(first);

		for (const Run &run : runs_) {
			if (run.outcome.skipped || run.outcome.refused ||
			    (run.counts.failures && run.counts.failures != run.counts.runs))
				return {};
			std::erase_if(common, [&](const Change &change) {
				return holds(run.values, {change}) != run.outcome.failed();
			});
		}
		return common;
	}

	// Most causes are steady and of one setting, and then the profiles have told much already.
	// This can only add a finding that has passed the test, so a wrong guess costs just its
	// runs.
	void guess_a_single_setting()
	{
		const Run &first = *std::ranges::find_if(runs_, &Outcome::failed, &Run::outcome);
		const Changes suspects = common_to_failures(first);

		if (suspects.empty() || profiles_left_ == runs_.size())
			return;
		based_on_ = first.based_on;
		stage_ = "again";
		runs_to_verdict_ = std::bit_width(suspects.size() - 1) + runs_to_win(2);
		if (profiles_left_ == 1 && !run_fails(case_of(first.values, first.name)))
			return;

		stage_ = "narrowing";
		Change suspect = bisect(suspects, [&](const Changes &half) {
			runs_to_verdict_--;
			return run_fails(base_with(half));
		});
		if (std::optional<Finding> finding = test({suspect}, true);
		    finding && !base_->skips)
			result_.findings.push_back(*finding);
	}

	Changes rest_of(const Run &run) const
	{
		return unexplained_changes(base_->values, run.values, result_.findings);
	}

	// A profile may have several causes, so what is left of it is tried too.
	// False if there is no point in looking at further profiles.
	bool explain(const Run &run)
	{
		evidence_.start_search();
		while (false_starts_ < most_false_starts) {
			Changes changes = rest_of(run);

			if (!fails_again(case_of(changed(base_->values, changes),
						 "the rest of " + run.name)))
				return true;
			if (!choose_base())
				return false;
			if (changes = rest_of(run); changes.empty())
				return true;
			false_starts_ += !find_cause(changes);
		}
		return false;
	}

	bool holds_a_cause(const Values &values) const
	{
		return std::ranges::any_of(result_.findings, [&](const Finding &finding) {
			return holds(values, finding.cause);
		});
	}

	void sum_up()
	{
		Counts &background = result_.background;
		const Case *failing = base_;

		for (const auto &[values, known] : cases_) {
			if (holds_a_cause(values))
				continue;
			background += known->tally.counts();
			background.runs -= known->skips;
			if (!failing->failure.failed())
				failing = &*known;
		}
		if (std::ranges::all_of(result_.findings, &Outcome::refused, &Finding::outcome) &&
		    background.runs && background.failures == background.runs)
			result_.findings.push_back(
				{{}, failing->values, {}, failing->failure, background, {}});

		for (Run &run : runs_) {
			run.counts = case_of(run.values, run.name).tally.counts();
			if (!run.outcome.failed())
				continue;
			for (Finding &finding : result_.findings)
				if (holds(run.values, finding.cause))
					finding.profiles.push_back(run.name);
			if (!holds_a_cause(run.values))
				result_.unexplained.push_back(run.name);
		}
	}

	std::vector<Run> &runs_;
	const uint32_t repeat_;
	const Trial &trial_;
	const std::vector<Run> &other_shards_;
	Evidence evidence_;
	std::mt19937 coin_;
	std::map<Values, std::optional<Case>> cases_;
	Case *base_;
	std::string based_on_;
	double odds_ = first_odds;
	unsigned false_starts_ = 0;
	uint32_t runs_made_ = 0;
	Diagnosis result_;

	// For the progress line.
	const char *stage_ = "";
	size_t runs_to_verdict_ = 0;
	size_t profiles_left_ = 0;
};

} // namespace

Values forgiving_values()
{
	return overlaid(profile_defaults(), parse_values(split("rx-csum unnecessary pad off")));
}

Changes unexplained_changes(const Values &base, const Values &values,
			    const std::vector<Finding> &findings)
{
	Changes changes = changes_from(base, values);

	for (const Finding &finding : findings)
		if (std::ranges::includes(changes, finding.cause))
			changes = without(changes, finding.cause);
	return changes;
}

void try_profile(std::vector<Run> &runs, size_t index, uint32_t repeat, const Trial &trial)
{
	Run &run = runs[index];
	std::string stage = std::to_string(index + 1) + "/" + std::to_string(runs.size());
	size_t runs_left = (runs.size() - index) * repeat;

	while (run.counts.runs < repeat && run.outcome.passed()) {
		run.outcome = trial(run.values, {Step::Purpose::Profile, stage, run.name,
						 --runs_left, run.based_on});
		run.counts += {run.outcome.failed(), 1};
	}
}

uint32_t run_limit(uint32_t repeat)
{
	return 200 + 200 * repeat;
}

Diagnosis diagnose(std::vector<Run> &runs, uint32_t repeat, uint32_t seed, const Trial &trial,
		   const Premises &known)
{
	if (std::ranges::none_of(runs, &Outcome::failed, &Run::outcome))
		return {};
	return Search(runs, repeat, seed, trial, known).run();
}

} // namespace wirenic
