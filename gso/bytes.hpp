// SPDX-License-Identifier: GPL-2.0
// Unaligned access and ones' complement arithmetic.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Some units are compiled with vector flags. An out-of-line copy of a shared
// function could come from one of them and then run on a CPU without them.
#define GSO_INLINE [[gnu::always_inline]] inline

// For a hot variable that sets what it uses, and that a hardened kernel would first clear.
#define GSO_UNINITIALIZED __attribute__((uninitialized))

namespace gso {

using u8 = uint8_t;
using u16 = uint16_t;
using u32 = uint32_t;
using u64 = uint64_t;

constexpr bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;

GSO_INLINE constexpr u32 min(u32 a, u32 b)
{
	return a < b ? a : b;
}

template <class T>
GSO_INLINE T load(const u8 *from)
{
	T value;
	__builtin_memcpy(&value, from, sizeof(value));
	return value;
}

template <class T>
GSO_INLINE void store(u8 *to, T value)
{
	__builtin_memcpy(to, &value, sizeof(value));
}

// Between host and network byte order, either way.
GSO_INLINE constexpr u16 net16(u32 value)
{
	return little_endian ? __builtin_bswap16(value) : value;
}

GSO_INLINE constexpr u32 net32(u32 value)
{
	return little_endian ? __builtin_bswap32(value) : value;
}

GSO_INLINE u16 get16(const u8 *from)
{
	return net16(load<u16>(from));
}

GSO_INLINE u32 get32(const u8 *from)
{
	return net32(load<u32>(from));
}

GSO_INLINE void put16(u8 *to, u32 value)
{
	store<u16>(to, net16(value));
}

GSO_INLINE void put32(u8 *to, u32 value)
{
	store<u32>(to, net32(value));
}

GSO_INLINE bool same(const u8 *a, const u8 *b, u32 len)
{
	return __builtin_memcmp(a, b, len) == 0;
}

// Sums are kept in memory's byte order and added in 64 bits, where a header's
// worth of terms cannot overflow. Only zero folds to zero.
GSO_INLINE constexpr u16 fold(u64 sum)
{
	const u32 half = (sum + (sum << 32 | sum >> 32)) >> 32;
	return (half + (half << 16 | half >> 16)) >> 16;
}

// Both the checksum of a sum and its negative.
GSO_INLINE constexpr u16 invert(u64 sum)
{
	return ~fold(sum);
}

// What @sum contributes when its bytes start @offset bytes into the summed range.
GSO_INLINE constexpr u16 at_offset(u16 sum, u64 offset)
{
	return offset & 1 ? __builtin_bswap16(sum) : sum;
}

// For headers, which are short and a whole number of words long.
GSO_INLINE u64 sum_words(const u8 *data, u32 len)
{
	u64 sum = len & 2 ? load<u16>(data + len - 2) : 0;

	for (const u8 *end = data + (len & ~3U); data != end; data += 4)
		sum += load<u32>(data);
	return sum;
}

} // namespace gso
