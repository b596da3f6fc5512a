// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "bytes.hpp"
#include "gso.h"

namespace gso {

// What @len bytes add to the hash when they stand @position bytes into its input.
GSO_INLINE u32 toeplitz(const gso_rss &rss, u32 position, const u8 *input, u32 len)
{
	const u32(*table)[256] = rss.byte + position;
	u32 hash = 0;

#pragma GCC unroll 8
	for (u32 i = 0; i < len; i++)
		hash ^= table[i][input[i]];
	return hash;
}

} // namespace gso
