// SPDX-License-Identifier: GPL-2.0
// A pass reads a range of the payload once, to sum it, to copy it or to do both. This declares the
// passes for each instruction set, and chooses among them.
#pragma once

#include "bytes.hpp"
#include "gso.h"

namespace gso {

enum class Pass { sum, copy, copy_sum };

// The vector passes can keep count of their carries for up to this many bytes.
constexpr u32 max_pass = 256 * 1024;

// Advances a pass's destination. For Pass::sum there is none, and it stays null.
template <Pass pass>
GSO_INLINE u8 *skip_output(u8 *to, size_t len)
{
	return pass == Pass::sum ? nullptr : to + len;
}

// Each is instantiated in its own file, which is compiled with the flags that it needs.
template <Pass>
u32 portable_pass(u8 *to, const u8 *from, u32 len);
template <Pass>
u32 neon_pass(u8 *to, const u8 *from, u32 len);
template <Pass>
u32 avx2_pass(u8 *to, const u8 *from, u32 len);
template <Pass>
u32 avx512_pass(u8 *to, const u8 *from, u32 len);

// Runs a pass over at most max_pass bytes. It branches on @isa because, with retpolines, an
// indirect call costs more than a short pass does.
template <Pass pass>
GSO_INLINE u32 short_pass([[maybe_unused]] gso_isa isa, u8 *to, const u8 *from, u32 len)
{
#if defined(__x86_64__)
	if (isa == GSO_ISA_AVX512)
		return avx512_pass<pass>(to, from, len);
	if (isa == GSO_ISA_AVX2)
		return avx2_pass<pass>(to, from, len);
#elif defined(__aarch64__)
	if (isa == GSO_ISA_NEON)
		return neon_pass<pass>(to, from, len);
#endif
	return portable_pass<pass>(to, from, len);
}

// These continue a CRC. The caller inverts it at the start and at the end.
u32 crc32c_update(gso_isa isa, u32 crc, const u8 *data, u32 len);
u32 crc32c_sse42(u32 crc, const u8 *data, u32 len);

// SCTP and FCoE store their CRCs least significant byte first.
GSO_INLINE constexpr u32 crc_field(u32 crc)
{
	return little_endian ? crc : __builtin_bswap32(crc);
}

} // namespace gso
