// SPDX-License-Identifier: GPL-2.0
#include "fault.hpp"

#include <arpa/inet.h>

#include <algorithm>

namespace wirenic {
namespace {

Point point_of(const wirenic_point &point)
{
	return {Symbol(point.function).function(), point.is_return != 0};
}

ChangedBytes bytes_of(const wirenic_excerpt &excerpt)
{
	size_t len = std::min<size_t>(excerpt.len, WIRENIC_CHECK_EXCERPT);

	return {excerpt.offset,
		{excerpt.before, excerpt.before + len},
		{excerpt.after, excerpt.after + len}};
}

void add_steps(Fault &fault, const wirenic_finding &finding)
{
	std::vector<wirenic_step> steps = steps_of(finding);

	if (steps.empty()) {
		fault.first_unsound = fault.noticed;
		fault.after = finding.state;
		return;
	}
	fault.blame = blame_for(finding);
	fault.last_sound = point_of(steps.front().from);
	fault.first_unsound = point_of(steps.front().to);
	fault.stack = stack_of(steps.front(), finding.rule);
	fault.before = steps.front().before;
	fault.after = steps.back().after;
	fault.bytes = bytes_of(steps.front().bytes);
	for (const wirenic_step &step : steps)
		fault.steps.push_back(step_text(step, finding.rule));
	if (finding.more_steps)
		fault.steps.emplace_back("and more, which were not kept");
}

Fault fault_of(const wirenic_finding &finding)
{
	size_t network_len = std::min<size_t>(finding.network_len, sizeof(finding.network));
	Fault fault;

	fault.rule = finding.rule;
	fault.error = finding.error;
	fault.count = finding.count;
	fault.noticed = point_of(finding.checkpoint);
	fault.outgoing = finding.outgoing;
	fault.device = text_of(finding.dev);
	fault.netns = finding.netns;
	fault.flow = flow_of(ntohs(finding.state.protocol), {finding.network, network_len});
	add_steps(fault, finding);
	return fault;
}

bool is_same_fault(const Fault &a, const Fault &b)
{
	if (a.rule != b.rule)
		return false;
	if (a.blame || b.blame)
		return a.blame && b.blame && a.blame->culprit.in_same_code(b.blame->culprit);
	return a.last_sound == b.last_sound && a.first_unsound == b.first_unsound;
}

} // namespace

std::string Point::text() const
{
	return (is_return ? "on return from " : "on entry to ") + function + "()";
}

std::string Fault::repair() const
{
	return usual_repair(rule, blame && blame->culprit.is_program());
}

std::string Fault::place() const
{
	if (blame)
		return blame->culprit.title() +
		       (blame->helper.empty() ? "" : ", through " + blame->helper + "()");
	if (last_sound.function.empty())
		return "unsound when first seen, " + first_unsound.text();
	return "sound " + last_sound.text() + ", and not " + first_unsound.text();
}

std::vector<Fault> faults_in(std::span<const wirenic_finding> findings)
{
	std::vector<Fault> faults;

	for (const wirenic_finding &finding : findings) {
		Fault fault = fault_of(finding);
		auto known = std::ranges::find_if(
			faults, [&](const Fault &other) { return is_same_fault(fault, other); });

		if (known == faults.end())
			faults.push_back(std::move(fault));
		else
			known->count += fault.count;
	}
	return faults;
}

} // namespace wirenic
