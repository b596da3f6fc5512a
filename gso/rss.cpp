// SPDX-License-Identifier: GPL-2.0
// Toeplitz hashing: each set bit of the input adds the 32 key bits that start at its position.
#include "rss.hpp"

using namespace gso;

void gso_rss_init(gso_rss *rss, const u8 *key)
{
	for (u32 position = 0; position < GSO_RSS_INPUT_LEN * 2; position++) {
		const u8 *bytes = key + position / 2;
		const u64 window = (u64{get32(bytes)} << 8 | bytes[4]) << position % 2 * 4;

		for (u32 value = 0; value < 16; value++) {
			u32 hash = 0;

			for (u32 bit = 0; bit < 4; bit++)
				if (value & 8U >> bit)
					hash ^= window >> (8 - bit);
			rss->nibble[position][value] = hash;
		}
	}
}

u32 gso_rss_hash(const gso_rss *rss, const u8 *input, u32 len)
{
	return toeplitz(*rss, 0, input, min(len, GSO_RSS_INPUT_LEN));
}
