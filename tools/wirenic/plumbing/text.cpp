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

// The letters to add, drop, change or swap with a neighbour, whatever their case.
size_t edit_distance(std::string_view from, std::string_view to)
{
	std::vector rows(from.size() + 1, std::vector<size_t>(to.size() + 1));
	auto same = [&](size_t i, size_t j) {
		return std::tolower(static_cast<unsigned char>(from[i - 1])) == to[j - 1];
	};

	for (size_t i = 0; i <= from.size(); i++) {
		for (size_t j = 0; j <= to.size(); j++) {
			size_t &cell = rows[i][j];

			cell = i && j ? std::min({rows[i - 1][j] + 1, rows[i][j - 1] + 1,
						  rows[i - 1][j - 1] + !same(i, j)})
				      : i + j;
			if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
				cell = std::min(cell, rows[i - 2][j - 2] + 1);
		}
	}
	return rows.back().back();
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

std::string suggestion(std::string_view word, const Words &known, const std::string &fallback)
{
	constexpr size_t longest = 64;
	size_t letters = word.size() - std::min(word.find_first_not_of('-'), word.size());
	// Twice the distance, so that a part of a name can rank between one slip and two.
	size_t best = 2 * std::clamp<size_t>(letters / 3, 1, 3) + 1;
	std::string text = fallback;

	for (const std::string &name : known) {
		size_t score = 2 * edit_distance(word.substr(0, longest), name);

		if (letters >= 3 && name.find(word) != name.npos)
			score = std::min<size_t>(score, letters < 6 ? 2 : 3);
		if (score < best) {
			best = score;
			text = ": did you mean '" + name + "'?";
		}
	}
	return text;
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
