// SPDX-License-Identifier: GPL-2.0
#include "reasons.hpp"

#include <fstream>
#include <regex>
#include <sstream>

namespace hunt {
namespace {

std::set<std::string> split_at_commas(const std::string &list)
{
	std::istringstream stream(list);
	std::set<std::string> words;

	for (std::string word; std::getline(stream, word, ',');)
		words.insert(word);
	return words;
}

// "ended" is not among the kinds: it says nothing of why, so a reason would excuse any cause.
void parse_difference(const std::string &line, Reason &reason)
{
	static const std::regex format(
		R"(\s+([-\w./]+) +(\*|[-\w,]+) +(sometimes +)?)"
		R"((fail|skip|xfail|missing|printed|status|warned): +(.*\S)\s*)");
	std::smatch match;

	if (reason.cause.empty() || !std::regex_match(line, match, format))
		throw std::runtime_error(reason.place + ": expected SCRIPT PROFILES [sometimes] " +
					 "KIND: NAME, below a reason");
	reason.script = match[1];
	reason.sides = split_at_commas(match[2]);
	reason.sometimes = match[3].matched;
	reason.difference = {match[4], match[5]};
}

} // namespace

Reasons::Reasons(const std::string &path)
{
	const std::regex comment(R"(\s*(#.*)?)"), release_line(R"(release +(\S+)\s*)");
	const std::regex heading(R"((test|kernel|wirenic): +(.*\S)\s*)");
	std::ifstream file(path);
	std::smatch match;
	Reason reason;
	int number = 0;

	if (!file)
		throw std::runtime_error("cannot read " + path);
	for (std::string line; std::getline(file, line);) {
		reason.place = path + ":" + std::to_string(++number);
		if (std::regex_match(line, comment))
			continue;
		if (std::regex_match(line, match, release_line)) {
			release = match[1];
		} else if (std::regex_match(line, match, heading)) {
			reason.cause = match[1];
			reason.text = match[2];
		} else if (line.starts_with('\t') || line.starts_with(' ')) {
			parse_difference(line, reason);
			reasons.push_back(reason);
		} else {
			throw std::runtime_error(
				reason.place +
				": expected test:, kernel: or wirenic:, and a reason");
		}
	}
}

std::vector<Reason> Reasons::of(const std::string &script, const std::string &side) const
{
	std::vector<Reason> found;

	for (const Reason &reason : reasons)
		if (reason.script == script &&
		    (reason.sides.contains(side) || (reason.sides.contains("*") && side != "veth")))
			found.push_back(reason);
	return found;
}

bool Reasons::are_for(const std::string &kernel) const
{
	return release.empty() ||
	       (kernel.starts_with(release) && !std::isdigit(kernel[release.size()]));
}

} // namespace hunt
