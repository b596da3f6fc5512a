// SPDX-License-Identifier: GPL-2.0
#include "text.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

namespace wirenic {
namespace {

std::string shell_word(const std::string &word)
{
	auto plain = [](unsigned char c) {
		return std::isalnum(c) ||
		       std::string_view("%+,-./:=@_").find(c) != std::string::npos;
	};
	if (!word.empty() && std::all_of(word.begin(), word.end(), plain))
		return word;

	std::string quoted = "'";
	for (char c : word)
		quoted += c == '\'' ? "'\\''" : std::string(1, c);
	return quoted + "'";
}

} // namespace

Words split(std::string_view text, std::string_view separators)
{
	Words words;

	for (size_t start = 0; (start = text.find_first_not_of(separators, start)) != text.npos;) {
		size_t end = text.find_first_of(separators, start);

		words.emplace_back(text.substr(start, end - start));
		start = end;
	}
	return words;
}

std::string join(const Words &words, std::string_view separator)
{
	std::string text;

	for (const std::string &word : words) {
		if (&word != &words.front())
			text += separator;
		text += word;
	}
	return text;
}

std::string alternatives(Words words)
{
	if (words.size() < 2)
		return join(words);

	std::string last = words.back();
	words.pop_back();
	return join(words, ", ") + " or " + last;
}

std::string shell_line(const Words &words)
{
	Words quoted;

	for (const std::string &word : words)
		quoted.push_back(shell_word(word));
	return join(quoted);
}

std::string prefixed(std::string_view text, std::string_view prefix)
{
	std::string result;

	while (!text.empty()) {
		std::string_view line = text.substr(0, text.find('\n'));

		result.append(prefix).append(line).push_back('\n');
		text.remove_prefix(std::min(line.size() + 1, text.size()));
	}
	return result;
}

std::optional<uint32_t> parse_number(std::string_view text)
{
	const char *end = text.data() + text.size();
	uint32_t number = 0;
	auto [stop, error] = std::from_chars(text.data(), end, number);

	if (error != std::errc() || stop != end)
		return std::nullopt;
	return number;
}

std::string counted(uint64_t count, const std::string &noun)
{
	return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace wirenic
