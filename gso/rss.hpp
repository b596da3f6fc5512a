// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "bytes.hpp"
#include "gso.h"

namespace gso {

// What @len bytes add to the hash when they stand @position bytes into its input.
GSO_INLINE u32 toeplitz(const gso_rss &rss, u32 position, const u8 *input, u32 len)
{
	const u32(*nibble)[16] = rss.nibble + 2 * position;
	u32 hash = 0;

#pragma GCC unroll 8
	for (u32 i = 0; i < len; i++) {
		const size_t byte = input[i];

		hash ^= nibble[2 * i][byte >> 4] ^ nibble[2 * i + 1][byte & 0xf];
	}
	return hash;
}

} // namespace gso
