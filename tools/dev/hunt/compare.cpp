// SPDX-License-Identifier: GPL-2.0
#include "compare.hpp"

#include <algorithm>
#include <fstream>
#include <map>

namespace hunt {
namespace {

constexpr int skip_status = 4;
constexpr const char *status_case = "exit status";

// Those of a script that gave up say why.
std::string last_words_in(const std::string &path)
{
	std::ifstream log(path);
	std::string words;

	for (std::string line; std::getline(log, line) && !line.starts_with("hunt: ");)
		if (!line.empty())
			words = line;
	return words;
}

std::string verdict_of_status(int status)
{
	if (status == skip_status)
		return "skip";
	return status ? "fail" : "pass";
}

} // namespace

int Run::count(const std::string &verdict) const
{
	return static_cast<int>(std::ranges::count(cases, verdict, &Case::verdict));
}

std::optional<Run> read_run(const std::string &stem)
{
	std::ifstream record(stem + ".run"), log(stem + ".log");
	std::string status, allowed, kernel;
	Run run;

	if (!record)
		return std::nullopt;
	if (!(record >> run.end >> status >> run.cpu_ms >> allowed >> kernel >> run.revision))
		throw std::runtime_error(stem + ".run is damaged: remove it");
	if (run.end == "exit")
		run.status = std::stoi(status);
	run.warned = kernel == "warned";
	run.cases = read_cases(log);
	run.last_words = last_words_in(stem + ".log");
	if (run.cases.empty() && run.status)
		run.cases.push_back({status_case, verdict_of_status(*run.status)});
	return run;
}

Comparison compare(const Run &veth, const std::optional<Run> &ours)
{
	std::map<std::string, std::string> verdicts;
	Comparison result;

	if (!ours)
		return {.not_reached = veth.count("pass"), .differences = {}};
	for (const Case &one : ours->cases)
		verdicts[one.name] = one.verdict;

	// A limit that stopped both runs excuses the last cases. Where veth finished, it does not.
	auto reached = veth.cases.end();
	if (veth.end == "cut" && ours->end == "cut")
		while (reached != veth.cases.begin() && !verdicts.contains(reached[-1].name))
			--reached;

	for (auto one = veth.cases.begin(); one != veth.cases.end(); ++one) {
		if (one->verdict != "pass")
			continue;
		const auto &verdict = verdicts.try_emplace(one->name, "missing").first->second;
		if (one >= reached)
			result.not_reached++;
		else if (verdict == "pass")
			result.passed++;
		else
			result.differences.push_back({one->name, verdict});
	}

	// For failures that have no line of their own, or none that read_cases() knows.
	if (result.differences.empty() && veth.status == 0 && ours->status != 0)
		result.differences.push_back({status_case, "fail"});
	if (ours->warned && !veth.warned)
		result.differences.push_back({"kernel log", "warned"});
	return result;
}

} // namespace hunt
