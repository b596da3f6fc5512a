// SPDX-License-Identifier: GPL-2.0
// Expands a Toeplitz key into lookup tables. For each bit that is set in the input, the hash is
// XORed with the 32 bits of the key that start at that bit's position.
#include "rss.hpp"

using namespace gso;

void gso_rss_init(gso_rss *rss, const u8 *key)
{
	for (u32 position = 0; position < GSO_RSS_INPUT_LEN; position++) {
		const u64 window = u64{get32(key + position)} << 8 | key[position + 4];
		u32 *hash = rss->byte[position];

		// The entry for a byte is that for the same byte without its highest bit, XORed
		// with that bit's share.
		hash[0] = 0;
		for (u32 bit = 0; bit < 8; bit++)
			for (u32 smaller = 0; smaller < 1U << bit; smaller++)
				hash[1U << bit | smaller] = hash[smaller] ^ window >> (bit + 1);
	}
}
