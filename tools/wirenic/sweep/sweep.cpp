// SPDX-License-Identifier: GPL-2.0
#include "sweep.hpp"

#include "guests.hpp"
#include "keeper.hpp"
#include "runner.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

void check_usage(const SweepOptions &options)
{
	if (options.command.empty())
		throw UsageError("sweep needs a command: wirenic sweep [DEV...] -- COMMAND");
	if (options.as_veth && !options.devices.empty())
		throw UsageError("--as-veth is for the links that the command makes, so name none");
	if (options.vm && !options.devices.empty())
		throw UsageError("--jobs and --vm run the command in guests, which lack this "
				 "machine's links: name none, and let the command make its own");
}

std::string result_text(const Outcome &outcome)
{
	const char *result = outcome.failed() ? "FAILED" : outcome.skipped ? "skipped" : "passed";
	char seconds[32];

	std::snprintf(seconds, sizeof(seconds), " in %.1f s", outcome.seconds);
	return result + (seconds + (outcome.failed() ? ": " + join(outcome.reasons, "; ") : ""));
}

void show_progress(const Step &step, const Outcome &outcome)
{
	const char *about = step.purpose == Step::Purpose::Profile ? "" : "about ";

	if (step.purpose == Step::Purpose::Control && !outcome.why_not.empty())
		return;
	note("[" + step.stage + "] " + step.subject + ": " + result_text(outcome) +
	     (step.runs_left ? " (" + (about + counted(step.runs_left, "run")) + " left)" : ""));
}

SweepReport carry_out_aloud(const Plan &plan, const Trial &trial)
{
	const bool is_tap = plan.options.format == Format::Tap;
	auto ran = [&](const Step &step, const Outcome &outcome) {
		if (!is_tap || step.purpose != Step::Purpose::Profile)
			show_progress(step, outcome);
	};
	auto decided = [&](const SweepReport &report, size_t index) {
		if (is_tap)
			print(report.tap_result(index));
	};

	return plan.carry_out(trial, {ran, decided});
}

SweepReport sweep_here(Plan &plan, Signals &signals)
{
	Runner runner(plan.options, signals);

	continue_in_child(signals, std::bind_front(&Runner::clean_up_after_sigkill, &runner));
	plan.originals = runner.originals();
	plan.offer = std::bind_front(&Runner::offer, &runner);
	return carry_out_aloud(plan, std::bind_front(&Runner::run, &runner));
}

SweepReport sweep_in_guests(const Plan &plan, Signals &signals)
{
	Guests guests(plan, signals);

	continue_in_child(signals, [&](const std::set<pid_t> &spared) {
		Removal removal;

		end_descendants(removal, std::chrono::seconds(10), spared);
		guests.remove_files();
	});
	return carry_out_aloud(plan, std::bind_front(&Guests::run, &guests));
}

} // namespace

SweepReport sweep(const SweepOptions &options)
{
	check_usage(options);

	Plan plan(options, std::chrono::steady_clock::now().time_since_epoch().count());
	Signals signals;

	return options.vm ? sweep_in_guests(plan, signals) : sweep_here(plan, signals);
}

} // namespace wirenic
