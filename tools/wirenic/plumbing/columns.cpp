// SPDX-License-Identifier: GPL-2.0
#include "columns.hpp"

namespace wirenic {
namespace {

constexpr size_t key_width = 16;
constexpr size_t line_width = 80;

} // namespace

std::string row(std::string name, const std::string &value)
{
	name.resize(std::max(name.size() + 1, key_width), ' ');
	return "  " + name + value + "\n";
}

std::string wrapped_row(const std::string &name, const Words &words)
{
	std::string text;
	Words line;

	for (const std::string &word : words) {
		if (row(name, join(line)).size() + word.size() > line_width) {
			text += row(text.empty() ? name : "", join(line));
			line.clear();
		}
		line.push_back(word);
	}
	return text + row(text.empty() ? name : "", words.empty() ? "none" : join(line));
}

} // namespace wirenic
