// SPDX-License-Identifier: GPL-2.0
// Text files as people save them.
#pragma once

#include "error.hpp"

namespace wirenic {

// A fault in a text, whose reader does not know the file's name. Line 0 is all of it.
struct TextError : Error {
	TextError(size_t line_number, const std::string &what) : Error(what), line(line_number) {}

	size_t line;
};

// The path "-" is standard input. A file longer than the limit is refused.
std::string read_small_file(const std::string &path, size_t limit);
// From UTF-8, -16 or -32, without byte-order marks, with '\n' for every kind of line end.
std::string decoded(std::string_view bytes);
// With '?' for each control character, so that a file cannot drive the terminal.
std::string printable(std::string_view text);
// With '?' for each byte that is no part of a character in UTF-8.
std::string valid_utf8(std::string_view text);
// The start of it, printable and in quotes, for a message.
std::string excerpt(std::string_view text);

} // namespace wirenic
