// SPDX-License-Identifier: GPL-2.0
#include "reasons.hpp"

#include <fnmatch.h>

#include <fstream>
#include <set>
#include <sstream>

namespace hunt {
namespace {

bool matches(const std::string &pattern, const std::string &text)
{
	return fnmatch(pattern.c_str(), text.c_str(), FNM_EXTMATCH) == 0;
}

std::string rest_of(std::istream &words)
{
	std::string rest;

	std::getline(words >> std::ws, rest);
	return rest.substr(0, rest.find_last_not_of(" \t\r") + 1);
}

} // namespace

// A line of "CAUSE: TEXT", and below it indented lines of "SCRIPT PROFILE CASE".
Reasons::Reasons(const std::string &path)
{
	const std::set<std::string> causes = {"test:", "kernel:", "wirenic:"};
	std::ifstream file(path);
	Reason reason;
	int number = 0;

	if (!file)
		throw std::runtime_error("cannot read " + path);
	for (std::string line; std::getline(file, line);) {
		const std::string place = path + ":" + std::to_string(++number) + ": ";
		std::istringstream words(line);
		std::string first;

		if (!(words >> first) || first.starts_with('#'))
			continue;
		if (line.starts_with(first)) {
			reason.cause = first.substr(0, first.size() - 1);
			reason.text = rest_of(words);
			if (!causes.contains(first) || reason.text.empty())
				throw std::runtime_error(
					place +
					"expected test:, kernel: or wirenic:, and a reason");
			continue;
		}
		reason.script = first;
		words >> reason.profile;
		reason.name = rest_of(words);
		if (reason.cause.empty() || reason.name.empty())
			throw std::runtime_error(place +
						 "expected SCRIPT PROFILE CASE, below a reason");
		reasons.push_back(reason);
	}
}

const Reason *Reasons::find(const std::string &script, const std::string &profile,
			    const std::string &name) const
{
	for (const Reason &reason : reasons)
		if (matches(reason.script, script) && matches(reason.profile, profile) &&
		    matches(reason.name, name))
			return &reason;
	return nullptr;
}

} // namespace hunt
