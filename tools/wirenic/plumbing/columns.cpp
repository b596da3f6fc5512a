// SPDX-License-Identifier: GPL-2.0
#include "columns.hpp"

namespace wirenic {
namespace {

constexpr size_t key_width = 16;
constexpr size_t line_width = 80;

std::string wrap(const std::string &name, const Words &words, std::string_view gap)
{
	std::string text;
	Words line;

	for (const std::string &word : words) {
		if (row(name, join(line, gap)).size() + word.size() > line_width) {
			text += row(text.empty() ? name : "", join(line, gap));
			line.clear();
		}
		line.push_back(word);
	}
	return text + row(text.empty() ? name : "", words.empty() ? "none" : join(line, gap));
}

} // namespace

std::string row(std::string name, const std::string &value)
{
	name.resize(std::max(name.size() + 1, key_width), ' ');
	return "  " + name + value + "\n";
}

std::string wrapped_row(const std::string &name, const Words &words)
{
	return wrap(name, words, " ");
}

std::string wrapped_set(const std::string &name, Words members)
{
	for (size_t i = 0; i + 1 < members.size(); i++)
		members[i] += ",";
	return wrap(name, members, "");
}

} // namespace wirenic
