// SPDX-License-Identifier: GPL-2.0
#include "runner.hpp"

#include "leftovers.hpp"
#include "process.hpp"
#include "tools/wirenic/check/check.hpp"
#include "tools/wirenic/check/json.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

std::optional<Artifacts> open_artifacts(const std::string &directory)
{
	return directory.empty() ? std::nullopt : std::optional(Artifacts(directory));
}

Counters growth(const Counters &before, Counters after)
{
	for (auto &[name, value] : after)
		value -= before.at(name);
	return after;
}

Words violations_between(const Violations &before, const Violations &after)
{
	Words found;

	for (size_t i = 0; i < after.size(); i++)
		if (after[i] != before[i])
			found.push_back(std::string("contract violation: ") + violation_names[i] +
					" in " + counted(after[i] - before[i], "packet"));
	return found;
}

std::string why_no_place(const CheckReport &check)
{
	if (!check.faults.empty())
		return "";
	if (!check.error.empty())
		return join(split(check.error));
	if (!check.losses().empty())
		return "the check was incomplete, with " + check.losses();
	return "no skb broke a rule of wirenic check";
}

} // namespace

Runner::Runner(const SweepOptions &options, Signals &signals)
	: options_(options), signals_(signals), artifacts_(open_artifacts(options.artifacts)),
	  targets_(open_targets(options.devices, artifacts_.has_value()))
{
	if (options.as_veth)
		as_veth_.emplace();
}

Outcome Runner::offer(const Values &values, const std::string &based_on)
{
	signals_.throw_if_interrupted();

	std::optional<std::string> refusal =
		targets_->apply({overlaid(parse_values({"audit", "on"}), values), "", based_on});
	return refusal ? Outcome{{*refusal}, "", 0, true} : Outcome{};
}

Outcome Runner::run(const Values &values, const Step &step)
{
	if (step.purpose == Step::Purpose::Control)
		return run_on_veth(step);
	// A guest may have run the control ahead of its time.
	if (options_.as_veth && !as_veth_)
		as_veth_.emplace();
	return step.purpose == Step::Purpose::Locate ? run_checked(values, step)
						     : run_test(values, step);
}

void Runner::clean_up_after_sigkill(const std::set<pid_t> &spared)
{
	Cleaner(targets_->session()).clean(spared);
	targets_->after_run();
}

Outcome Runner::run_test(const Values &values, const Step &step)
{
	if (Outcome offered = offer(values, step.based_on); offered.refused)
		return offered;

	Outcome outcome = run_command(values, step);
	outcome.made_no_link = !targets_->reached_a_link();
	return outcome;
}

Outcome Runner::run_checked(const Values &values, const Step &step)
{
	Outcome outcome;
	CheckReport check = check_during([&] {
		outcome = run_test(values, step);
		return outcome.failed();
	});

	if (check.signal)
		throw Interrupted{check.signal};
	for (const Fault &fault : check.faults)
		outcome.places.push_back(
			{fault.place() + ": " + rule_name(fault.rule), fault_json(fault)});
	outcome.why_not = why_no_place(check);
	return outcome;
}

// Only our own request ends. If there is a standing one too, as-veth stays on and deletes nothing.
Outcome Runner::run_on_veth(const Step &step)
{
	as_veth_.reset();
	if (AsVethState state = as_veth_state(); state.standing || state.holder)
		return {.why_not = "as-veth was on already, and turning it off would delete this "
				   "machine's links; with --vm '' the sweep runs in a guest"};
	offer({}, "");

	Outcome outcome = run_command({}, step);
	if (targets_->reached_a_link())
		outcome.why_not = "the command asks for links of the type wirenic";
	return outcome;
}

Outcome Runner::run_command(const Values &values, const Step &step)
{
	Session &session = targets_->session();
	Cleaner cleaner(session);
	Completion completion;

	targets_->before_run();
	session.next_run();
	log_.start_run();
	setenv("WIRENIC_PROFILE", step.profile().c_str(), 1);

	const Violations violations = targets_->violations();
	const Counters counters = session.counters();
	const auto start = std::chrono::steady_clock::now();
	try {
		completion = run_process(options_.command, std::chrono::seconds(options_.timeout),
					 options_.verbose || options_.only, signals_,
					 [&] { cleaner.prepare(); });
	} catch (...) {
		cleaner.clean();
		throw;
	}
	std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
	Removal removal = cleaner.clean();

	targets_->after_run();

	Outcome outcome{violations_between(violations, targets_->violations()),
			completion.last_lines(), time.count()};
	KernelLog::Excerpt log = log_.read_run();
	RunRecord record{std::move(completion.output), log.text,
			 growth(counters, session.counters())};

	if (log.first_warning)
		outcome.reasons.push_back("kernel warning: " + *log.first_warning);
	if (!completion.failure.empty() && completion.exit_status != skip_status)
		outcome.reasons.insert(outcome.reasons.begin(), completion.failure);
	outcome.skipped = completion.exit_status == skip_status && !outcome.failed();
	outcome.coverage = Coverage::of(record.counters);
	outcome.removed = removal.done;
	outcome.not_removed = removal.failed;
	if (artifacts_ && outcome.failed()) {
		record.frames = session.frames();
		outcome.artifacts = artifacts_->keep(values, step, outcome, record);
	}
	return outcome;
}

} // namespace wirenic
