// SPDX-License-Identifier: GPL-2.0
#include <algorithm>

#include "sweep.hpp"
#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {
namespace {

std::string row(std::string name, const std::string &value)
{
	name.resize(11, ' ');
	return "  " + name + value + "\n";
}

std::string share(Counts counts)
{
	return std::to_string(counts.failures) + " of " + std::to_string(counts.runs);
}

std::string outcome_text(const Outcome &outcome)
{
	return row("failure", join(outcome.reasons, "; ")) +
	       prefixed(outcome.output, "  output     ");
}

std::string place_text(const Finding &finding)
{
	std::string text;

	if (!finding.check)
		return "";
	for (const Fault &fault : finding.check->faults)
		text += row("place", fault.place() + ": " + rule_name(fault.rule));
	return text.empty() ? row("place", "not found: " + SweepReport::why_no_place(finding))
			    : text;
}

} // namespace

size_t SweepReport::failures() const
{
	return std::ranges::count_if(runs, &Outcome::failed, &Run::outcome);
}

const char *SweepReport::verdict() const
{
	if (!failures())
		return "passed";
	if (!diagnosis.findings.empty() && !diagnosis.findings.front().cause.empty())
		return "cause";
	return diagnosis.unexplained.empty() ? "failed" : "flaky";
}

Words SweepReport::settings_for(const Finding &finding)
{
	Words shortest;

	// A cause that was found against a profile is shortest as a change to that profile.
	for (const Profile &profile : all_profiles()) {
		Values changes = differences(finding.values, profile.values());

		// The reader looks for the cause, even if the profile has it already.
		for (const Change &change : finding.cause)
			changes[change.key] = finding.values.at(change.key);
		Words words = to_words(changes);
		words.insert(words.begin(), {"profile", profile.name});
		if (shortest.empty() || words.size() < shortest.size())
			shortest = words;
	}
	return shortest;
}

std::string SweepReport::command_for(const Finding &finding) const
{
	Words words{"wirenic", "sweep", "--only", join(settings_for(finding))};

	if (options.as_veth)
		words.emplace_back("--as-veth");
	// Enough runs to meet the failure 99 times in 100.
	if (Counts seen = finding.with_cause; !finding.repeatable())
		words.insert(words.end(),
			     {"--repeat",
			      std::to_string(std::min(5 * seen.runs / seen.failures, max_repeat))});
	if (options.timeout != SweepOptions::default_timeout)
		words.insert(words.end(), {"--timeout", std::to_string(options.timeout)});
	words.insert(words.end(), options.devices.begin(), options.devices.end());
	words.emplace_back("--");
	words.insert(words.end(), options.command.begin(), options.command.end());
	return shell_line(words);
}

std::string SweepReport::why_no_place(const Finding &finding)
{
	const std::optional<CheckReport> &check = finding.check;

	if (!check || !check->faults.empty())
		return "";
	if (!check->error.empty())
		return join(split(check->error));
	if (!check->losses().empty())
		return "the check was incomplete, with " + check->losses();
	return "no skb broke a rule of wirenic check";
}

std::string SweepReport::finding_text(const Finding &finding) const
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
	       outcome_text(finding.outcome) + row("evidence", evidence) + place_text(finding) +
	       row("reproduce", command_for(finding));
}

std::string SweepReport::flaky_text() const
{
	std::string text = diagnosis.findings.empty()
				   ? "Flaky: no setting explains the failures\n"
				   : "Flaky: no setting explains the other failures\n";
	const Run *first = nullptr;
	Words profiles;

	for (const Run &run : runs) {
		if (!std::ranges::count(diagnosis.unexplained, run.name))
			continue;
		profiles.push_back(run.name + " (" + share(run.counts) + ")");
		first = first ? first : &run;
	}
	if (!first)
		return "";
	text += row("profiles", join(profiles, ", ")) + outcome_text(first->outcome) +
		row("evidence", share(diagnosis.background) + " runs failed, under any settings" +
					(diagnosis.findings.empty() ? "" : " but the above"));
	if (options.repeat == 1)
		text += row("hint", "--repeat 5 looks for a cause that bites only sometimes");
	return text;
}

std::string SweepReport::text() const
{
	std::string result = std::to_string(runs.size() - failures()) + " passed, " +
			     std::to_string(failures()) + " failed\n";

	for (const Finding &finding : diagnosis.findings)
		result += "\n" + finding_text(finding);
	if (!diagnosis.unexplained.empty())
		result += "\n" + flaky_text();
	if (diagnosis.cut_short)
		result += "\nThe search stopped at its limit of " +
			  counted(run_limit(options.repeat), "run") + ".\n";
	return result;
}

} // namespace wirenic
