// SPDX-License-Identifier: GPL-2.0
#include "plan.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

using Purpose = Step::Purpose;

constexpr uint32_t most_runs_for_a_flaky_control = 20;

std::vector<Run> runs_for(const SweepOptions &options)
{
	Words names = options.quick ? quick_profile_names() : options.profiles;
	std::vector<Run> runs;

	if (options.only) {
		Words words = split(*options.only);
		Settings only = parse_settings(words);

		return {{join(words), overlaid(profile_defaults(), only.values),
			 only.based_on.value_or("")}};
	}
	for (const std::string &name : names.empty() ? sound_profile_names() : names) {
		Settings profile = parse_settings({"profile", name});

		runs.push_back({name, profile.values, profile.based_on.value_or("")});
	}
	return runs;
}

// Makes the runs, and sees to what concerns them all.
class Examiner {
public:
	Examiner(SweepReport &report, const Trial &trial, const Listener &listener)
		: report_(report), trial_(trial), listener_(listener)
	{
	}

	Outcome operator()(const Values &values, const Step &step)
	{
		Outcome outcome = run(values, step);

		// A test may give up when it cannot create its link, as a profile may forbid it to.
		if (outcome.passed() && outcome.made_no_link) {
			if (!can_make_a_link())
				throw Error(
					"the command created no wirenic link, so there is "
					"nothing to sweep: give --as-veth if it makes veths, or "
					"name links that exist");
			outcome.reasons.emplace_back("the command created no wirenic link");
		}
		listener_.ran(step, outcome);
		return outcome;
	}

private:
	Outcome run(const Values &values, const Step &step)
	{
		Outcome outcome = trial_(values, step);

		if (!outcome.removed.empty() || !outcome.not_removed.empty())
			report_.leftovers.add(1, outcome.removed, outcome.not_removed);
		has_made_a_link_ |= !outcome.made_no_link;
		return outcome;
	}

	// A whole sweep starts with the defaults, which forbid nothing. A later shard does not.
	bool can_make_a_link()
	{
		if (!has_made_a_link_ && report_.options.shard.index > 1)
			run(profile_defaults(), {Purpose::Search, "no link", "default"});
		return has_made_a_link_;
	}

	SweepReport &report_;
	const Trial &trial_;
	const Listener &listener_;
	bool has_made_a_link_ = false;
};

// The run has no say in the verdict: probes slow the command down, and a kernel may lack them.
void locate(Finding &finding, const std::vector<Run> &runs, const Trial &trial)
{
	if (finding.cause.empty() || finding.outcome.refused)
		return;

	auto origin = std::ranges::find_first_of(runs, finding.profiles, {}, &Run::name);
	Outcome outcome =
		trial(finding.values, {Purpose::Locate, "locating", changes_text(finding.cause), 0,
				       origin == runs.end() ? "" : origin->based_on});

	finding.places = outcome.places;
	finding.why_no_place = outcome.why_not;
}

// A failure by chance needs enough runs to show on veth too.
Control run_control(const SweepReport &report, const Trial &trial)
{
	Counts chance = report.diagnosis.background;
	uint32_t runs = report.options.repeat;
	Control control;

	if (!report.diagnosis.unexplained.empty())
		runs = std::max(runs, std::min(3 * chance.runs / std::max(chance.failures, 1U),
					       most_runs_for_a_flaky_control));
	while (runs-- && control.outcome.passed()) {
		control.outcome =
			trial({}, {Purpose::Control, "control", "real veth", runs, "veth"});
		if (!control.outcome.why_not.empty())
			return {{}, {.why_not = control.outcome.why_not}};
		control.counts += {control.outcome.failed(), 1};
	}
	return control;
}

} // namespace

Plan::Plan(SweepOptions sweep_options, uint32_t coin_seed)
	: options(std::move(sweep_options)), seed(coin_seed), runs(runs_for(options))
{
	if (options.shard.count > runs.size())
		throw UsageError("--shard " + options.shard.text() + " leaves some shard empty: " +
				 "the sweep has " + counted(runs.size(), "profile"));
}

SweepReport Plan::carry_out(const Trial &trial, const Listener &listener) const
{
	SweepReport report{options};
	Examiner examiner(report, trial, listener);
	const Trial examine = std::ref(examiner);
	std::vector<Run> others;

	for (size_t i = 0; i < runs.size(); i++) {
		report.profiles.push_back(runs[i].name);
		(options.shard.has(i) ? report.runs : others).push_back(runs[i]);
	}
	for (size_t i = 0; i < report.runs.size(); i++) {
		try_profile(report.runs, i, options.repeat, examine);
		listener.decided(report, i);
	}
	if (!report.failures())
		return report;

	if (!options.only) {
		Premises known = explain_refusals(report.runs, originals, offer);

		known.other_shards = std::move(others);
		report.diagnosis = diagnose(report.runs, options.repeat, seed, examine, known);
	}
	for (Finding &finding : report.diagnosis.findings) {
		finding.set = settings_for(finding.values, finding.cause);
		finding.reproduce = command_for(finding, options);
		locate(finding, report.runs, examine);
	}
	if (options.as_veth)
		report.control = run_control(report, examine);
	return report;
}

} // namespace wirenic
