// SPDX-License-Identifier: GPL-2.0
#include <algorithm>

#include "sweep.hpp"

namespace wirenic {
namespace {

std::string row(std::string name, const std::string &value)
{
	name.resize(11, ' ');
	return "  " + name + value + "\n";
}

std::string finding_text(const Finding &finding, const std::string &command)
{
	std::string text =
		finding.cause.empty()
			? "\nNo setting is the cause: the command fails under all that were tried\n"
			: "\nCause: " + join(to_words(finding.cause)) + "\n";

	if (!finding.repeatable)
		text += row("caution", "it passed when tried again, so the failure may be chance");
	text += row("profiles", join(finding.profiles, ", "));
	text += row("failure", join(finding.outcome.reasons, "; "));
	text += prefixed(finding.outcome.output, "  output     ");
	return text + row("reproduce", command);
}

} // namespace

size_t SweepReport::failures() const
{
	return std::ranges::count_if(runs, &Outcome::failed, &Run::outcome);
}

Words SweepReport::settings_for(const Finding &finding)
{
	Words shortest;

	// A cause that was found against a profile is shortest as a change to that profile.
	for (const Profile &profile : all_profiles()) {
		Words words = to_words(differences(finding.values, profile.values()));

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
	if (options.timeout != SweepOptions::default_timeout)
		words.insert(words.end(), {"--timeout", std::to_string(options.timeout)});
	words.insert(words.end(), options.devices.begin(), options.devices.end());
	words.emplace_back("--");
	words.insert(words.end(), options.command.begin(), options.command.end());
	return shell_line(words);
}

std::string SweepReport::text() const
{
	std::string result = std::to_string(runs.size() - failures()) + " passed, " +
			     std::to_string(failures()) + " failed\n";

	for (const Finding &finding : findings)
		result += finding_text(finding, command_for(finding));
	return result;
}

} // namespace wirenic
