// SPDX-License-Identifier: GPL-2.0
// Unaligned loads and stores, byte order, and the ones' complement arithmetic of checksums.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Some files are compiled with vector instructions enabled. If a shared function had an out-of-line
// copy, the linker might keep the one from such a file, and it would then run on a CPU that lacks
// those instructions. So whatever those files share with the others is always inlined.
#define GSO_INLINE [[gnu::always_inline]] inline

// Stops CONFIG_INIT_STACK_ALL_ZERO from clearing a variable on a hot path. The code must set every
// field that it reads. GCC 11 has neither the attribute nor the clearing.
#if __has_attribute(uninitialized)
#define GSO_UNINITIALIZED __attribute__((uninitialized))
#else
#define GSO_UNINITIALIZED
#endif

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

// These convert between host and network byte order, in either direction.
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

// Folds a sum to 16 bits. Sums stay in the byte order of memory, and are added in 64 bits, where
// the words of a header cannot overflow. The result is zero only if @sum is.
GSO_INLINE constexpr u16 fold(u64 sum)
{
	const u32 half = (sum + (sum << 32 | sum >> 32)) >> 32;
	return (half + (half << 16 | half >> 16)) >> 16;
}

// Returns the checksum for @sum. That is also its negative, so adding the result subtracts @sum.
GSO_INLINE constexpr u16 invert(u64 sum)
{
	return ~fold(sum);
}

// Returns what @sum contributes to a larger sum, in which its bytes start at @offset.
GSO_INLINE constexpr u16 at_offset(u16 sum, u64 offset)
{
	return offset & 1 ? __builtin_bswap16(sum) : sum;
}

// Sums a header, without folding. @len must be even.
GSO_INLINE u64 sum_words(const u8 *data, u32 len)
{
	u64 sum = len & 2 ? load<u16>(data + len - 2) : 0;

	for (const u8 *end = data + (len & ~3U); data != end; data += 4)
		sum += load<u32>(data);
	return sum;
}

} // namespace gso
