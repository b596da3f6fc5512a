// SPDX-License-Identifier: GPL-2.0
// Toeplitz hashing: each set bit of the input adds the 32 key bits that start at its position.
#include "rss.hpp"

using namespace gso;

void gso_rss_init(gso_rss *rss, const u8 *key)
{
	for (u32 position = 0; position < GSO_RSS_INPUT_LEN; position++) {
		const u64 window = u64{get32(key + position)} << 8 | key[position + 4];
		u32 *hash = rss->byte[position];

		// Each value is a smaller one with one more bit set.
		hash[0] = 0;
		for (u32 bit = 0; bit < 8; bit++)
			for (u32 smaller = 0; smaller < 1U << bit; smaller++)
				hash[1U << bit | smaller] = hash[smaller] ^ window >> (bit + 1);
	}
}
