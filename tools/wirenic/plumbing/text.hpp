// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace wirenic {

using Words = std::vector<std::string>;

inline void append(Words &to, const Words &more)
{
	to.insert(to.end(), more.begin(), more.end());
}

Words split(std::string_view text, std::string_view separators = " \t\r\n");
std::string join(const Words &words, std::string_view separator = " ");
// "a, b or c"
std::string alternatives(Words words);
// ": did you mean 'WORD'?" with the nearest of the known words, or the fallback if none is near.
std::string suggestion(std::string_view word, const Words &known, const std::string &fallback);
// A line that a shell splits into these words again.
std::string shell_line(const Words &words);
// Each line with the prefix before it, and a newline after it.
std::string prefixed(std::string_view text, std::string_view prefix);
// Decimal digits and nothing else.
std::optional<uint32_t> parse_number(std::string_view text);
// "1 frame", "2 frames"
std::string counted(uint64_t count, const std::string &noun);

} // namespace wirenic
