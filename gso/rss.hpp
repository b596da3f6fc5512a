// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "bytes.hpp"
#include "gso.h"

namespace gso {

// What @len bytes add to the hash when they stand @position bytes into its input.
inline u32 toeplitz(const gso_rss &rss, u32 position, const u8 *input, u32 len)
{
	const u32(*nibble)[16] = rss.nibble + 2 * position;
	u32 hash = 0;

#pragma GCC unroll 4
	for (const u8 *end = input + len; input != end; input++, nibble += 2)
		hash ^= nibble[0][*input >> 4] ^ nibble[1][*input & 0xf];
	return hash;
}

} // namespace gso
