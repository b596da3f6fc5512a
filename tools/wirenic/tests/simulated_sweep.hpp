// SPDX-License-Identifier: GPL-2.0
// Whole sweeps of imaginary commands, through the code that decides a real one.
#pragma once

#include <algorithm>

#include "tools/wirenic/profiles/lookup.hpp"
#include "tools/wirenic/sweep/plan.hpp"

namespace wirenic::simulated {

using Predicate = std::function<bool(const Values &)>;

inline Values values_of(const char *settings)
{
	return parse_values(split(settings));
}

// For a set, that it has these members.
inline bool has(const Values &values, const Values &part)
{
	return std::ranges::all_of(part, [&](const auto &wanted) {
		Value mask = wanted.first->kind == Key::Kind::Set ? wanted.second : ~Value{0};

		return (values.at(wanted.first) & mask) == wanted.second;
	});
}

inline Predicate under(const char *settings)
{
	return [part = values_of(settings)](const Values &values) { return has(values, part); };
}

inline Predicate below(const char *name, Value least)
{
	return [&key = key_named(name), least](const Values &values) {
		return values.at(&key) < least;
	};
}

inline bool never(const Values &)
{
	return false;
}

// These few stay fixed, so that the expected lists do not grow with the built-in profiles.
inline const Words few_profiles = split("default no-offload e1000e mlx5 gve virtio worst-case");

inline Plan plan_of(const Words &profiles = few_profiles, uint32_t repeat = 1, uint32_t seed = 0)
{
	SweepOptions options;

	options.devices = {"B/b0"};
	options.command = {"sh", "-c", "echo 'it' $HOME", ""};
	options.profiles = profiles;
	options.repeat = repeat;
	return {options, seed};
}

inline Trial failing(const Predicate &fails)
{
	return [fails](const Values &values, const Step &) {
		return fails(values) ? Outcome{{"failed"}, "<\xff\x1b\xc3\xa9&>\n"} : Outcome{};
	};
}

struct Sweep {
	Sweep(const Trial &command, const Plan &plan)
	{
		report = plan.carry_out([&](const Values &values, const Step &step) {
			if (Outcome offered = plan.offer(values, step.based_on); offered.refused)
				return offered;
			steps.push_back(step);
			return command(values, step);
		});
	}

	explicit Sweep(const Predicate &fails, const Plan &plan = plan_of())
		: Sweep(failing(fails), plan)
	{
	}

	SweepReport report;
	// Those in which the command ran.
	std::vector<Step> steps;
};

// Each cause with the profiles that it explains.
inline Words causes_in(const SweepReport &report)
{
	Words lines;

	for (const Finding &finding : report.diagnosis.findings)
		lines.push_back(changes_text(finding.cause) + ": " + join(finding.profiles));
	return lines;
}

} // namespace wirenic::simulated
