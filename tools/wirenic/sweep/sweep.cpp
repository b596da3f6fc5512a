// SPDX-License-Identifier: GPL-2.0
#include "sweep.hpp"

#include "kernel_log.hpp"
#include "process.hpp"
#include "refusals.hpp"
#include "targets.hpp"
#include "tools/wirenic/check/check.hpp"
#include "tools/wirenic/links/as_veth.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

using Clock = std::chrono::steady_clock;
using enum SweepOptions::Format;

// Runs the command, and judges each run.
class Runner {
public:
	explicit Runner(const SweepOptions &options)
		: options_(options), targets_(open_targets(options.devices))
	{
		if (options.as_veth)
			as_veth_.emplace();
	}

	std::vector<Values> originals() const { return targets_->originals(); }

	Outcome offer(const Values &values, const std::string &based_on)
	{
		if (int signal = signals_.take())
			throw Interrupted{signal};

		std::optional<std::string> refusal = targets_->apply(
			{overlaid(parse_values({"audit", "on"}), values), "", based_on});
		return refusal ? Outcome{{*refusal}, "", 0, true} : Outcome{};
	}

	Outcome run(const Values &values, const std::string &based_on)
	{
		if (Outcome offered = offer(values, based_on); offered.refused)
			return offered;
		targets_->before_run();
		log_.start_run();

		Violations before = targets_->violations();
		auto start = Clock::now();
		Completion completion =
			run_process(options_.command, std::chrono::seconds(options_.timeout),
				    options_.verbose || options_.only, signals_);
		Outcome outcome{violations_since(before), completion.output,
				std::chrono::duration<double>(Clock::now() - start).count()};

		if (auto warning = log_.first_warning())
			outcome.reasons.push_back("kernel warning: " + *warning);
		if (!completion.failure.empty())
			outcome.reasons.insert(outcome.reasons.begin(), completion.failure);
		check_for_links(outcome);
		targets_->after_run();
		return outcome;
	}

private:
	// A test may skip itself when it cannot create its link, as a profile may forbid it to.
	void check_for_links(Outcome &outcome)
	{
		bool reached = targets_->reached_a_link();

		has_reached_a_link_ |= reached;
		if (reached || outcome.failed())
			return;
		if (!has_reached_a_link_)
			throw Error("the command created no wirenic link, so there is nothing to "
				    "sweep: give --as-veth if it makes veths, or name links that "
				    "exist");
		outcome.reasons.emplace_back("the command created no wirenic link");
	}

	Words violations_since(const Violations &before)
	{
		Violations after = targets_->violations();
		Words found;

		for (size_t i = 0; i < after.size(); i++)
			if (after[i] != before[i])
				found.push_back(std::string("contract violation: ") +
						violation_names[i] + " in " +
						counted(after[i] - before[i], "packet"));
		return found;
	}

	const SweepOptions &options_;
	// Before the targets, so that no signal cuts their restoration short.
	Signals signals_;
	std::unique_ptr<Targets> targets_;
	std::optional<AsVeth> as_veth_;
	KernelLog log_;
	bool has_reached_a_link_ = false;
};

std::vector<Run> plan_runs(const SweepOptions &options)
{
	std::vector<Run> runs;

	if (options.only) {
		Words words = split(*options.only);
		Settings only = parse_settings(words);

		return {{join(words), overlaid(profile_defaults(), only.values),
			 only.based_on.value_or("")}};
	}
	for (const std::string &name :
	     options.profiles.empty() ? sound_profile_names() : options.profiles) {
		Settings profile = parse_settings({"profile", name});

		runs.push_back({name, profile.values, profile.based_on.value_or("")});
	}
	return runs;
}

void show_progress(const Step &step, const Outcome &outcome, bool is_estimate)
{
	std::string left = (is_estimate ? "about " : "") + counted(step.runs_left, "run") + " left";
	char seconds[32];

	std::snprintf(seconds, sizeof(seconds), " in %.1f s", outcome.seconds);
	note("[" + step.stage + "] " + step.subject + (outcome.failed() ? ": FAILED" : ": passed") +
	     seconds + (outcome.failed() ? ": " + join(outcome.reasons, "; ") : "") +
	     (step.runs_left ? " (" + left + ")" : ""));
}

void print_tap_result(const Run &run, size_t number)
{
	print((run.outcome.failed() ? "not ok " : "ok ") + std::to_string(number) + " " + run.name +
	      "\n" + prefixed(join(run.outcome.reasons, "\n"), "# "));
}

// The run has no say in the verdict: probes slow the command down, and a kernel may lack them.
void locate(Finding &finding, const std::vector<Run> &runs, const Trial &trial)
{
	if (finding.cause.empty() || finding.outcome.refused)
		return;

	auto origin = std::ranges::find_first_of(runs, finding.profiles, {}, &Run::name);
	Step step{"locating", changes_text(finding.cause), 0,
		  origin == runs.end() ? "" : origin->based_on};

	finding.check = check_during([&] { return trial(finding.values, step).failed(); });
	if (int signal = finding.check->signal)
		throw Interrupted{signal};
}

void fill(SweepReport &report)
{
	const SweepOptions &options = report.options;
	Runner runner(options);
	bool searching = false;
	Trial trial = [&](const Values &values, const Step &step) {
		Outcome outcome = runner.run(values, step.based_on);

		if (searching || options.format != Tap)
			show_progress(step, outcome, searching);
		return outcome;
	};

	if (options.format == Tap)
		print("TAP version 13\n1.." + std::to_string(report.runs.size()) + "\n");
	for (size_t i = 0; i < report.runs.size(); i++) {
		try_profile(report.runs, i, options.repeat, trial);
		if (options.format == Tap)
			print_tap_result(report.runs[i], i + 1);
	}
	if (options.only || !report.failures())
		return;

	Premises known = explain_refusals(report.runs, runner.originals(),
					  std::bind_front(&Runner::offer, &runner));
	searching = true;
	report.diagnosis = diagnose(report.runs, options.repeat,
				    Clock::now().time_since_epoch().count(), trial, known);
	for (Finding &finding : report.diagnosis.findings)
		locate(finding, report.runs, trial);
}

} // namespace

SweepReport sweep(const SweepOptions &options)
{
	if (options.command.empty())
		throw UsageError("sweep needs a command: wirenic sweep [DEV...] -- COMMAND");
	if (options.as_veth && !options.devices.empty())
		throw UsageError("--as-veth is for the links that the command makes, so name none");

	SweepReport report{options, plan_runs(options), {}};

	fill(report);
	return report;
}

} // namespace wirenic
