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
	// Of several verdicts on one line, a failure is the one that counts.
	{std::regex(R"((.*?)\[ *(fail) *\].*)", std::regex::icase), 1, 2},
	{std::regex(R"((.*?)\[ *(ok|pass|fail|skip|xfail) *\].*)", std::regex::icase), 1, 2},
	{std::regex(R"(\s*(PASS|OK|FAIL|ERROR|SKIP|XFAIL)\b[:.!]?(.*))"), 2, 1},
	{std::regex(R"((.{20,}?) *\b(ok|OK|fail|failed|FAIL|skip)\b( - .*|!.*)?\s*)"), 1, 2},
	// msg_zerocopy.sh and io_uring_zerocopy_tx.sh, and the end of an interrupted line
	{std::regex(R"(() ?(ok|failed|fail)( client exit code .*)?)"), 1, 2},
};

std::string verdict_of(std::string word)
{
	for (char &letter : word)
		letter = static_cast<char>(std::tolower(letter));
	if (word == "ok")
		return "pass";
	return word == "failed" || word == "error" ? "fail" : word;
}

using Edits = std::vector<std::pair<std::regex, const char *>>;

std::string edited(std::string text, const Edits &edits)
{
	for (const auto &[pattern, replacement] : edits)
		text = std::regex_replace(text, pattern, replacement);
	return text;
}

// Without what differs between runs: namespaces' suffixes, times and measurements.
std::string steady_name(const std::string &text)
{
	static const Edits edits = {
		{std::regex(R"(\b(ns\w*|router|client|server|gw)-[A-Za-z0-9]{6,8}\b)"), "$1"},
		{std::regex(R"(\(duration +\d+ ?ms\)|\b\d+ ?ms\b.*)"), ""},
		{std::regex(R"(\s+)"), " "},
		{std::regex(R"(^ ?(TEST: ?)?|[ :]+$)"), ""},
	};

	return edited(text, edits);
}

// The digit of "ipv4" is part of a name. Those of "veth1742" were drawn at random.
std::string steady_remark(const std::string &line)
{
	static const std::regex number(R"(\b\d+\b|\d{3,})");

	return std::regex_replace(steady_name(line), number, "N");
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

Output read_output(std::istream &log)
{
	const std::regex colour("\033\\[[0-9;]*m");
	// udpgro*.sh name a case in 40 columns. A program's complaint can come before the verdict.
	const std::regex interrupted(R"((.{40}) ?\./\w+: .*)");
	std::map<std::string, int> uses;
	std::string unfinished;
	Output output;

	for (std::string line; std::getline(log, line) && !line.starts_with("hunt: ");) {
		if (line.empty())
			continue;
		const std::string text = std::regex_replace(line.substr(0, max_line), colour, "");
		auto found = case_in(text);

		output.last_words = text;
		if (!found) {
			if (std::smatch match; std::regex_match(text, match, interrupted))
				unfinished = steady_name(match[1]);
			output.remarks.push_back(steady_remark(text));
			continue;
		}
		if (found->name.empty())
			found->name = unfinished.empty() ? "unnamed" : unfinished;
		unfinished.clear();
		if (const int use = ++uses[found->name]; use > 1)
			found->name += " #" + std::to_string(use);
		output.cases.push_back(*found);
	}
	return output;
}

std::string steady_warning(const std::string &line)
{
	static const Edits edits = {
		{std::regex(R"(^(\[ *[TC]?[\d.]+\])+)"), ""},
		{std::regex(R"(\b(CPU|PID): \d+|\+0x[0-9a-f]+/0x[0-9a-f]+|, CPU#\d+: .*)"), ""},
	};

	return steady_name(edited(line.substr(0, max_line), edits));
}

} // namespace hunt
