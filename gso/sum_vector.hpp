// SPDX-License-Identifier: GPL-2.0
// What the vector passes share. Only for units compiled with vector flags.
#pragma once

#include "sum.hpp"

#if defined(__aarch64__)
#define GSO_VECTOR_REGISTER "+w"
#else
#define GSO_VECTOR_REGISTER "+v"
#endif

namespace gso {

using Vector16 = u32 __attribute__((vector_size(16)));
using Vector32 = u32 __attribute__((vector_size(32)));
using Vector64 = u32 __attribute__((vector_size(64)));

template <class Vector>
GSO_INLINE u32 add_lanes(Vector v)
{
	if constexpr (sizeof(v) == 64) {
		return add_lanes<Vector32>(
			__builtin_shufflevector(v, v, 0, 1, 2, 3, 4, 5, 6, 7) +
			__builtin_shufflevector(v, v, 8, 9, 10, 11, 12, 13, 14, 15));
	} else if constexpr (sizeof(v) == 32) {
		return add_lanes<Vector16>(__builtin_shufflevector(v, v, 0, 1, 2, 3) +
					   __builtin_shufflevector(v, v, 4, 5, 6, 7));
	} else {
		v += __builtin_shufflevector(v, v, 2, 3, 0, 1);
		v += __builtin_shufflevector(v, v, 1, 0, 3, 2);
		return v[0];
	}
}

// Vectors have no carry flag. So add whole lanes and let them wrap, and add
// their high halves apart: the two together give back the sum of the low halves.
template <class Vector, Pass pass>
struct VectorPass {
	Vector wrapped{};
	Vector high{};

	GSO_INLINE static Vector fetch(const u8 *from)
	{
		Vector v = load<Vector>(from);

		// Forbid a second load: the source may be changing under us.
		asm("" : GSO_VECTOR_REGISTER(v));
		return v;
	}

	GSO_INLINE static void put(u8 *to, size_t offset, Vector v)
	{
		if constexpr (pass != Pass::sum) {
			store(to + offset, v);
			// In order, so that the CPU sees a stream and fetches ahead of it.
			asm volatile("" : : : "memory");
		}
	}

	GSO_INLINE void add(Vector v)
	{
		wrapped += v;
		high += v >> 16;
	}

	// Loads go first, or each would wait to learn that it does not depend on a store.
	GSO_INLINE void four(u8 *to, const u8 *from, size_t at)
	{
		constexpr u32 width = sizeof(Vector);
		const Vector a = fetch(from + at), b = fetch(from + at + width);
		const Vector c = fetch(from + at + 2 * width), d = fetch(from + at + 3 * width);

		put(to, at, a);
		put(to, at + width, b);
		put(to, at + 2 * width, c);
		put(to, at + 3 * width, d);
		wrapped += (a + b) + (c + d);
		high += ((a >> 16) + (b >> 16)) + ((c >> 16) + (d >> 16));
	}

	// @count whole vectors.
	GSO_INLINE void run(u8 *to, const u8 *from, size_t count)
	{
		constexpr size_t width = sizeof(Vector);
		// A plain copy has nothing else to hide the loop's own instructions behind.
		constexpr size_t unrolled = pass == Pass::copy ? 16 : 4;
		const u8 *end = from + count * width;

		for (const u8 *stop = end - count % unrolled * width; from != stop;) {
#pragma GCC unroll 4
			for (size_t i = 0; i < unrolled; i += 4)
				four(to, from, i * width);
			from += unrolled * width;
			to = skip<pass>(to, unrolled * width);
		}
		for (; from != end; from += width, to = skip<pass>(to, width)) {
			const Vector v = fetch(from);

			put(to, 0, v);
			add(v);
		}
	}

	GSO_INLINE u16 total() const
	{
		if constexpr (pass == Pass::copy)
			return 0;

		const Vector sum = wrapped - (high << 16) + high;
		const u32 lanes = add_lanes<Vector>((sum & 0xffff) + (sum >> 16));
		return (lanes + (lanes << 16 | lanes >> 16)) >> 16;
	}
};

// Read from the middle, this keeps any number of a vector's last bytes.
struct TailMasks {
	alignas(64) u8 bytes[64] = {};

	constexpr TailMasks()
	{
		for (u32 i = 32; i < 64; i++)
			bytes[i] = 0xff;
	}
};

constexpr TailMasks tail_masks;

// For instruction sets without byte masks: the tail is a vector that overlaps the body.
template <class Vector, Pass pass>
GSO_INLINE u32 overlapping_pass(u8 *to, const u8 *from, u32 len)
{
	constexpr u32 width = sizeof(Vector);
	VectorPass<Vector, pass> vectors;

	if (len < width)
		return portable_pass<pass>(to, from, len);

	// The tail goes first, so that the body's copy of the overlap, which is
	// the one that is summed, is also the one that stays.
	Vector tail = vectors.fetch(from + len - width);
	vectors.put(to, len - width, tail);
	tail &= load<Vector>(tail_masks.bytes + 32 - width + len % width);
	// Turning a lane by a byte is the same, modulo 65535, as swapping its words' bytes.
	if (len & 1)
		tail = tail << 8 | tail >> 24;
	vectors.add(tail);
	vectors.run(to, from, len / width);
	return vectors.total();
}

} // namespace gso
