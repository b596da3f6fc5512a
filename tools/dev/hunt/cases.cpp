// SPDX-License-Identifier: GPL-2.0
#include "cases.hpp"

#include <map>
#include <optional>
#include <regex>

namespace hunt {
namespace {

// std::regex recurses for each character, and no case has so long a line.
constexpr size_t max_line = 400;

struct Format {
	std::regex line;
	int name, verdict; // groups
};

const Format formats[] = {
	{std::regex(R"((.*?)\[ *(ok|pass|fail|skip|xfail) *\].*)", std::regex::icase), 1, 2},
	{std::regex(R"(\s*(PASS|OK|FAIL|ERROR|SKIP|XFAIL)\b[:.!]?(.*))"), 2, 1},
	{std::regex(R"((.{20,}?) *\b(ok|OK|fail|failed|FAIL|skip)\b( - .*|!.*)?\s*)"), 1, 2},
	// msg_zerocopy.sh and io_uring_zerocopy_tx.sh
	{std::regex(R"(()(ok|failed))"), 1, 2},
};

std::string verdict_of(std::string word)
{
	for (char &letter : word)
		letter = static_cast<char>(std::tolower(letter));
	if (word == "ok")
		return "pass";
	return word == "failed" || word == "error" ? "fail" : word;
}

// Without what differs between runs: namespaces' suffixes, times and measurements.
std::string steady_name(const std::string &text)
{
	static const std::pair<std::regex, const char *> edits[] = {
		{std::regex(R"(\b(ns\w*|router|client|server|gw)-[A-Za-z0-9]{6,8}\b)"), "$1"},
		{std::regex(R"(\(duration +\d+ ?ms\)|\b\d+ ?ms\b.*)"), ""},
		{std::regex(R"(\s+)"), " "},
		{std::regex(R"(^ ?(TEST: ?)?|[ :]+$)"), ""},
	};
	std::string name = text;

	for (const auto &[pattern, replacement] : edits)
		name = std::regex_replace(name, pattern, replacement);
	return name;
}

std::optional<Case> case_in(const std::string &line)
{
	std::smatch match;

	for (const Format &format : formats)
		if (std::regex_match(line, match, format.line))
			return Case{steady_name(match[format.name]),
				    verdict_of(match[format.verdict])};
	return std::nullopt;
}

} // namespace

std::vector<Case> read_cases(std::istream &log)
{
	const std::regex colour("\033\\[[0-9;]*m");
	std::map<std::string, int> uses;
	std::vector<Case> cases;

	for (std::string line; std::getline(log, line);) {
		if (line.starts_with("hunt: "))
			break;
		auto found = case_in(std::regex_replace(line.substr(0, max_line), colour, ""));

		if (!found)
			continue;
		if (found->name.empty())
			found->name = "unnamed";
		if (const int use = ++uses[found->name]; use > 1)
			found->name += " #" + std::to_string(use);
		cases.push_back(*found);
	}
	return cases;
}

} // namespace hunt
