// SPDX-License-Identifier: GPL-2.0
#include "compare.hpp"

#include <regex>

namespace hunt {
namespace {

void compare_cases(const Run &veth, const Run &ours, Comparison &result)
{
	if (veth.cases.empty())
		result.passed = veth.status == 0 && ours.status == 0;

	for (const Case &one : veth.cases) {
		if (one.verdict != "pass")
			continue;
		const std::string verdict = ours.verdict_of(one.name);
		if (verdict == "pass")
			result.passed++;
		else
			result.differences.push_back(
				{verdict.empty() ? "missing" : verdict, one.name});
	}

	// Many scripts word a failure otherwise than a pass, and some say nothing of a pass.
	for (const Case &one : ours.cases) {
		const std::string on_veth = veth.verdict_of(one.name);

		if (one.verdict == "fail" && on_veth != "fail" && on_veth != "pass")
			result.differences.push_back({"fail", one.name});
	}
}

// Two remarks say the same if they differ only in their numbers and punctuation.
std::string words_of(const std::string &remark)
{
	static const std::regex others(R"((\W|\bN\b)+)");

	return std::regex_replace(" " + remark + " ", others, " ");
}

// One status stands for every way to fail, so a failing script answers for each line that is new.
void compare_failure(const Run &veth, const Run &ours, Comparison &result)
{
	std::set<std::string> said = {words_of("")};

	for (const std::string &remark : veth.remarks)
		said.insert(words_of(remark));
	for (const std::string &remark : ours.remarks)
		if (said.insert(words_of(remark)).second)
			result.differences.push_back({"printed", remark});

	if (!ours.status || ours.status == veth.status)
		return;
	const std::string status = std::to_string(*ours.status);
	if (result.differences.empty())
		result.differences.push_back(
			{"ended", "with status " + status + ", and no line says why"});
	else
		result.differences.push_back({"status", status});
}

} // namespace

Comparison compare(const Run &veth, const Run &ours)
{
	Comparison result;

	compare_cases(veth, ours, result);
	if (ours.status.value_or(0))
		compare_failure(veth, ours, result);
	if ((ours.end == "cut" || ours.end == "stalled") && ours.end != veth.end)
		result.differences.push_back({"ended", ours.end});
	if (ours.end == "died" || ours.end == "hung")
		result.differences.push_back({"ended", "the guest " + ours.end});
	for (const std::string &warning : ours.warnings)
		result.differences.push_back({"warned", warning});
	return result;
}

bool reached(const Run &veth, const Run &ours, const Difference &difference)
{
	const std::string on_veth = veth.verdict_of(difference.name);

	// What a machine lacks for a case, or for a whole script, says nothing of a reason.
	if (on_veth == "skip" || !veth.count("pass"))
		return false;
	if (veth.status && ours.status)
		return true;
	return !on_veth.empty() && !ours.verdict_of(difference.name).empty();
}

} // namespace hunt
