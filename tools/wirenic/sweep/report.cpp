// SPDX-License-Identifier: GPL-2.0
#include "report.hpp"

#include <algorithm>

namespace wirenic {
namespace {

constexpr size_t most_leftovers_named = 12;

std::string row(std::string name, const std::string &value, size_t width = 11)
{
	name.resize(width, ' ');
	return "  " + name + value + "\n";
}

std::string share(Counts counts)
{
	return std::to_string(counts.failures) + " of " + std::to_string(counts.runs);
}

std::string outcome_text(const Outcome &outcome)
{
	return row("failure", join(outcome.reasons, "; ")) +
	       prefixed(outcome.output, "  output     ") +
	       (outcome.artifacts.empty() ? "" : row("artifacts", outcome.artifacts));
}

std::string place_text(const Finding &finding)
{
	std::string text;

	for (const Place &place : finding.places)
		text += row("place", place.text);
	return finding.why_no_place.empty() ? text
					    : row("place", "not found: " + finding.why_no_place);
}

std::string paragraphs(Words parts)
{
	std::erase(parts, "");
	return join(parts, "\n");
}

void add_names(Words &names, const Words &more)
{
	for (const std::string &name : more) {
		if (std::ranges::count(names, name) || names.size() > most_leftovers_named)
			continue;
		names.push_back(names.size() < most_leftovers_named ? name : "and more");
	}
}

} // namespace

void Leftovers::add(uint32_t more_runs, const Words &more_removed, const Words &more_not_removed)
{
	runs += more_runs;
	add_names(removed, more_removed);
	add_names(not_removed, more_not_removed);
}

size_t SweepReport::failures() const
{
	return std::ranges::count_if(runs, &Outcome::failed, &Run::outcome);
}

size_t SweepReport::skips() const
{
	return std::ranges::count_if(runs, &Outcome::skipped, &Run::outcome);
}

std::string SweepReport::verdict() const
{
	if (!failures())
		return passed() ? "passed" : "skipped";
	if (!diagnosis.findings.empty() && !diagnosis.findings.front().cause.empty())
		return "cause";
	if (!diagnosis.unexplained.empty())
		return "flaky";
	return control && control->counts.failures ? "fails-on-veth" : "failed";
}

// What a skipped run sent before it gave up has tested nothing.
Coverage SweepReport::coverage() const
{
	Coverage total;

	for (const Run &run : runs)
		if (!run.outcome.skipped)
			total += run.outcome.coverage;
	return total;
}

std::string SweepReport::silence_text() const
{
	Coverage total = coverage();

	if (total.frames || total.met.empty())
		return "";
	return std::string("No frame crossed a swept link") +
	       (total.housekeeping ? ", but for ARP and neighbour discovery" : "") +
	       ", so this says nothing about packets.\n";
}

std::string SweepReport::coverage_text() const
{
	constexpr size_t width = 14;
	const Coverage total = coverage();
	std::string met, not_met;
	Words silent;

	if (!total.frames)
		return "";
	for (const Behaviour &behaviour : all_behaviours())
		if (auto found = total.met.find(behaviour.name);
		    found != total.met.end() && found->second)
			met += row(behaviour.name,
				   counted(found->second, "frame") + " " + behaviour.which, width);
	for (const Behaviour &behaviour : total.not_met())
		not_met += row(behaviour.name, behaviour.advice, width);
	for (const Run &run : runs)
		if (run.outcome.passed() && !run.outcome.coverage.frames)
			silent.push_back(run.name);
	if (total.ends_by_others)
		met += "  (with the traffic of " + counted(total.ends_by_others, "end") +
		       " that other programs made meanwhile)\n";
	if (!silent.empty())
		not_met +=
			row("any traffic", "no frame crossed under " + join(silent, ", "), width);
	return "Covered, by " + counted(total.frames, "frame") +
	       (total.not_met().size() == total.met.size() ? ": none of these\n" : ":\n") + met +
	       (not_met.empty() ? "" : "Not covered:\n" + not_met);
}

std::string SweepReport::leftovers_text() const
{
	if (!leftovers.runs)
		return "";
	return "The command left things behind in " + counted(leftovers.runs, "run") + "\n" +
	       (leftovers.removed.empty() ? "" : row("removed", join(leftovers.removed, ", "))) +
	       prefixed(join(leftovers.not_removed, "\n"), "  still left ");
}

std::string SweepReport::totals_text() const
{
	return std::to_string(runs.size() - failures() - skips()) + " passed, " +
	       std::to_string(failures()) + " failed" +
	       (skips() ? ", " + std::to_string(skips()) + " skipped" : "") +
	       (skips() == runs.size() ? ", so nothing was tested" : "") + "\n";
}

std::string finding_text(const Finding &finding)
{
	std::string text = "No setting is the cause: the command fails under all that were tried\n";
	std::string evidence = share(finding.with_cause) + " runs failed";

	if (!finding.cause.empty()) {
		text = "Cause: " + changes_text(finding.cause) + "\n";
		evidence += " with it, " + share(finding.without) + " without";
	}
	if (finding.outcome.refused && !finding.cause.empty())
		evidence = "the link refuses it in its present state, so the command did not run";
	return text + row("profiles", join(finding.profiles, ", ")) +
	       outcome_text(finding.outcome) +
	       (finding.with_cause.runs ? row("evidence", evidence) : "") + place_text(finding) +
	       row("reproduce", finding.reproduce);
}

std::string SweepReport::flaky_text() const
{
	std::string text = diagnosis.findings.empty()
				   ? "Flaky: no setting explains the failures\n"
				   : "Flaky: no setting explains the other failures\n";
	const Run *first = nullptr;
	Words shares;

	for (const Run &run : runs) {
		if (!std::ranges::count(diagnosis.unexplained, run.name))
			continue;
		shares.push_back(run.name + " (" + share(run.counts) + ")");
		first = first ? first : &run;
	}
	if (!first)
		return "";
	text += row("profiles", join(shares, ", ")) + outcome_text(first->outcome) +
		row("evidence", share(diagnosis.background) + " runs failed, under any settings" +
					(diagnosis.findings.empty() ? "" : " but the above"));
	if (options.repeat == 1)
		text += row("hint", "--repeat 5 looks for a cause that bites only sometimes");
	return text;
}

std::string SweepReport::control_text() const
{
	if (!control)
		return "";
	if (!control->counts.runs)
		return "The control on real veth was not run: " + control->outcome.why_not + "\n";
	if (control->counts.failures)
		return "It fails on veth too\n" + outcome_text(control->outcome) +
		       row("evidence", share(control->counts) + " runs failed on real veth");
	if (control->outcome.skipped)
		return "On real veth the command skips itself.\n";
	return "It passes on real veth, in " + counted(control->counts.runs, "run") + ".\n";
}

std::string SweepReport::diagnosis_text() const
{
	Words parts;

	for (const Finding &finding : diagnosis.findings)
		parts.push_back(finding_text(finding));
	// A shard says that of itself only after it has tried the other shards' profiles too.
	if (!diagnosis.findings.empty() && diagnosis.findings.back().cause.empty() &&
	    failures() + skips() < runs.size())
		parts.emplace_back("That holds only where those profiles ran. Another shard "
				   "passed, so suspect that machine.\n");
	parts.push_back(flaky_text());
	if (diagnosis.cut_short)
		parts.push_back("The search stopped at its limit of " +
				counted(run_limit(options.repeat), "run") + ".\n");
	parts.push_back(control_text());
	return paragraphs(parts);
}

// The verdict comes last, where a reader of a long log looks first.
std::string SweepReport::text() const
{
	return paragraphs({silence_text(), coverage_text(), leftovers_text(), totals_text(),
			   diagnosis_text()});
}

std::string SweepReport::tap_result(size_t index) const
{
	const Run &run = runs.at(index);
	std::string plan = index ? "" : "TAP version 13\n1.." + std::to_string(runs.size()) + "\n";

	return plan + (run.outcome.failed() ? "not ok " : "ok ") + std::to_string(index + 1) + " " +
	       run.name + (run.outcome.skipped ? " # SKIP" : "") + "\n" +
	       prefixed(join(run.outcome.reasons, "\n"), "# ");
}

} // namespace wirenic
