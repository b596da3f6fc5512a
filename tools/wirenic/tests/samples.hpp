// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/plumbing/text_file.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic::test {

// Tests and fuzzers run from the top of the tree.
inline std::string sample(const std::string &name)
{
	return read_small_file("tools/wirenic/tests/samples/" + name, max_profile_bytes);
}

// From ASCII to UTF-16 or UTF-32, with a byte-order mark.
inline std::string widened(const std::string &text, size_t width, bool big_endian)
{
	std::string wide;
	auto put = [&](uint32_t code) {
		for (size_t i = 0; i < width; i++)
			wide += static_cast<char>(code >> 8 * (big_endian ? width - 1 - i : i));
	};

	put(0xfeff);
	for (char c : text)
		put(c);
	return wide;
}

} // namespace wirenic::test
