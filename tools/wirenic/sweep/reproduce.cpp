// SPDX-License-Identifier: GPL-2.0
// How to meet a failure again.
#include <algorithm>

#include "report.hpp"
#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {

Words settings_for(const Values &values, const Changes &cause)
{
	Words shortest;

	// A cause that was found against a profile is shortest as a change to that profile.
	for (const Profile &profile : all_profiles()) {
		Values changes = differences(values, profile.values());

		// The reader looks for the cause, even if the profile has it already.
		for (const Change &change : cause)
			changes[change.key] = values.at(change.key);
		Words words = to_words(changes);
		words.insert(words.begin(), {"profile", profile.name});
		if (shortest.empty() || words.size() < shortest.size())
			shortest = words;
	}
	return shortest;
}

std::string command_for(const Finding &finding, const SweepOptions &options)
{
	Words words{"wirenic", "sweep", "--only", join(finding.set)};

	if (options.as_veth)
		words.emplace_back("--as-veth");
	if (options.vm)
		append(words, {"--vm", shell_line(*options.vm)});
	// Enough runs to meet the failure 99 times in 100.
	if (Counts seen = finding.with_cause; !finding.repeatable)
		append(words, {"--repeat", std::to_string(std::min(5 * seen.runs / seen.failures,
								   max_repeat))});
	if (options.timeout != SweepOptions::default_timeout)
		append(words, {"--timeout", std::to_string(options.timeout)});
	append(words, options.devices);
	words.emplace_back("--");
	append(words, options.command);
	return shell_line(words);
}

} // namespace wirenic
