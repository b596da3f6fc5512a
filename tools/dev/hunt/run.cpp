// SPDX-License-Identifier: GPL-2.0
#include "run.hpp"

#include <algorithm>
#include <fstream>

namespace hunt {
namespace {

constexpr int skip_status = 4;

std::string verdict_of_status(int status)
{
	if (status == skip_status)
		return "skip";
	return status ? "fail" : "pass";
}

} // namespace

int Run::count(const std::string &verdict) const
{
	if (cases.empty())
		return status && verdict_of_status(*status) == verdict;
	return static_cast<int>(std::ranges::count(cases, verdict, &Case::verdict));
}

std::string Run::verdict_of(const std::string &name) const
{
	const auto found = std::ranges::find(cases, name, &Case::name);

	return found == cases.end() ? "" : found->verdict;
}

std::optional<Run> read_run(const std::string &stem)
{
	std::ifstream record(stem + ".run"), log(stem + ".log"), warnings(stem + ".warnings");
	std::string status, allowed;
	Run run;

	if (!record)
		return std::nullopt;
	if (!(record >> run.end >> status >> run.cpu_ms >> allowed >> run.revision) || !log ||
	    !warnings)
		throw std::runtime_error(stem + ".run is damaged: remove it");
	static_cast<Output &>(run) = read_output(log);
	for (std::string line; std::getline(warnings, line);)
		run.warnings.insert(steady_warning(line));
	if (run.end == "exit")
		run.status = std::stoi(status);
	return run;
}

} // namespace hunt
