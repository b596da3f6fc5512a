// SPDX-License-Identifier: GPL-2.0
#include "merge.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

// Empty if the two are parts of one sweep.
std::string difference(const SweepReport &one, const SweepReport &other)
{
	const SweepOptions &a = one.options, &b = other.options;

	if (a.shard.count != b.shard.count)
		return "numbers of shards";
	if (a.command != b.command)
		return "commands";
	if (one.profiles != other.profiles)
		return "profiles";
	if (a.devices != b.devices || a.as_veth != b.as_veth || a.repeat != b.repeat)
		return "links, --as-veth or --repeat";
	return "";
}

// They are sorted.
void check_completeness(const std::vector<SweepReport> &shards)
{
	const Shard &first = shards.front().options.shard;
	std::set<uint32_t> present;
	Words missing;

	for (const SweepReport &report : shards) {
		const Shard &shard = report.options.shard;

		if (std::string what = difference(shards.front(), report); !what.empty())
			throw Error("shards " + first.text() + " and " + shard.text() +
				    " are of different sweeps: their " + what + " differ");
		if (!present.insert(shard.index).second)
			throw Error("shard " + shard.text() + " was given twice");
	}
	for (uint32_t index = 1; index <= first.count; index++)
		if (!present.contains(index))
			missing.push_back(Shard{index, first.count}.text());
	if (!missing.empty())
		throw Error((missing.size() == 1 ? "shard " + missing[0] + " is"
						 : "shards " + join(missing, ", ") + " are") +
			    " missing, so there is no verdict");
}

void add_finding(std::vector<Finding> &findings, const Finding &finding)
{
	auto same = std::ranges::find(findings, finding.cause, &Finding::cause);

	if (same == findings.end())
		return findings.push_back(finding);
	append(same->profiles, finding.profiles);
	same->with_cause += finding.with_cause;
	same->repeatable &= finding.repeatable;
	same->without += finding.without;
	if (same->places.empty() && !finding.places.empty()) {
		same->places = finding.places;
		same->why_no_place.clear();
	}
}

// A failure says most, then a run that passed, and least of all one that was not made.
void add_control(std::optional<Control> &control, const Control &other)
{
	if (!control || !control->counts.runs) {
		control = other;
		return;
	}
	control->counts += other.counts;
	if (other.outcome.failed() && !control->outcome.failed())
		control->outcome = other.outcome;
}

void add_shard(SweepReport &whole, const SweepReport &shard)
{
	Diagnosis &diagnosis = whole.diagnosis;

	for (const Finding &finding : shard.diagnosis.findings)
		add_finding(diagnosis.findings, finding);
	append(diagnosis.unexplained, shard.diagnosis.unexplained);
	diagnosis.background += shard.diagnosis.background;
	diagnosis.cut_short |= shard.diagnosis.cut_short;
	if (shard.control)
		add_control(whole.control, *shard.control);
	whole.leftovers.add(shard.leftovers.runs, shard.leftovers.removed,
			    shard.leftovers.not_removed);
}

// That is the order in which a plain sweep finds them. What has no cause comes last.
void sort_by_profile(SweepReport &whole)
{
	auto position = [&](const std::string &name) {
		return std::ranges::find(whole.profiles, name) - whole.profiles.begin();
	};

	for (Finding &finding : whole.diagnosis.findings)
		std::ranges::stable_sort(finding.profiles, {}, position);
	std::ranges::stable_sort(whole.diagnosis.unexplained, {}, position);
	std::ranges::stable_sort(whole.diagnosis.findings, {}, [&](const Finding &finding) {
		return std::tuple(finding.cause.empty(), !finding.outcome.refused,
				  position(finding.profiles.empty() ? "" : finding.profiles[0]));
	});
}

} // namespace

SweepReport merge_shards(std::vector<SweepReport> shards)
{
	if (shards.empty())
		throw Error("there is no report to merge");
	std::ranges::stable_sort(
		shards, {}, [](const SweepReport &shard) { return shard.options.shard.index; });
	check_completeness(shards);
	if (shards.size() == 1)
		return shards.front();

	SweepReport whole{shards.front().options, shards.front().profiles};

	whole.options.shard = {};
	for (size_t i = 0; i < whole.profiles.size(); i++)
		whole.runs.push_back(shards[i % shards.size()].runs.at(i / shards.size()));
	for (const SweepReport &shard : shards)
		add_shard(whole, shard);
	sort_by_profile(whole);
	return whole;
}

} // namespace wirenic
