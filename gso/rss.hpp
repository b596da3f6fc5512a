// SPDX-License-Identifier: GPL-2.0
// The Toeplitz hash, computed from the tables that gso_rss_init() makes.
#pragma once

#include "bytes.hpp"
#include "gso.h"

namespace gso {

// Returns the hash of @len bytes that start @position bytes into the input. XORing the hashes of
// the parts gives the hash of the whole.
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
