// SPDX-License-Identifier: GPL-2.0
// What the vector passes share. Only for units compiled with vector flags.
#pragma once

#include "run.hpp"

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

// Of each pair of 16-bit halves, rounded up.
template <class Vector>
GSO_INLINE Vector average(Vector a, Vector b)
{
	Vector mean;

#if defined(__aarch64__)
	asm("urhadd %0.8h, %1.8h, %2.8h" : "=w"(mean) : "w"(a), "w"(b));
#else
	asm("vpavgw %2, %1, %0" : "=v"(mean) : "v"(a), "v"(b));
#endif
	return mean;
}

// Vectors have no carry flag. So whole lanes are added and left to wrap, which
// gives the low 32 bits of their total, and their high halves are added apart,
// to tell how often they wrapped. That only has to be right to within 2^15, so
// an average, which takes one instruction a vector, can stand for eight.
template <class Vector, Pass pass, class Ahead>
struct VectorPass {
	Ahead lead;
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
	// Returns their average.
	GSO_INLINE Vector four(u8 *to, const u8 *from, size_t at)
	{
		constexpr size_t width = sizeof(Vector), cache_line = 64;
		const Vector a = fetch(from + at), b = fetch(from + at + width);
		const Vector c = fetch(from + at + 2 * width), d = fetch(from + at + 3 * width);

#pragma GCC unroll 4
		for (size_t line = 0; line < 4 * width; line += cache_line)
			lead.prefetch(from + at + line);
		put(to, at, a);
		put(to, at + width, b);
		put(to, at + 2 * width, c);
		put(to, at + 3 * width, d);
		wrapped += (a + b) + (c + d);
		return average(average(a, b), average(c, d));
	}

	// @count whole vectors.
	GSO_INLINE void run(u8 *to, const u8 *from, size_t count)
	{
		constexpr size_t width = sizeof(Vector);
		Vector eighths{};

		for (const u8 *stop = from + count / 8 * 8 * width; from != stop;) {
			const Vector first = four(to, from, 0);

			eighths += average(first, four(to, from, 4 * width)) >> 16;
			from += 8 * width;
			to = skip<pass>(to, 8 * width);
		}
		high += eighths << 3;
		if (count & 4) {
			high += four(to, from, 0) >> 16 << 2;
			from += 4 * width;
			to = skip<pass>(to, 4 * width);
		}
		for (size_t at = 0; at != count % 4 * width; at += width) {
			const Vector v = fetch(from + at);

			put(to, at, v);
			add(v);
		}
	}

	GSO_INLINE u16 total() const
	{
		using Signed = decltype(wrapped < high);

		if constexpr (pass == Pass::copy)
			return 0;

		// Each lane's total is exactly high * 2^16 + rest, and 2^16 counts as 1.
		const Vector rest = wrapped - (high << 16);
		const Vector sum = high + Vector(Signed(rest) >> 16) + (rest << 16 >> 16);
		const u32 lanes = add_lanes<Vector>((sum << 16 >> 16) + (sum >> 16));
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
template <class Vector>
struct Overlapping {
	using Block = Vector;

	template <Pass kind, class Ahead = NoLead>
	GSO_INLINE static u32 pass(u8 *to, const u8 *from, u32 len, Ahead lead = {})
	{
		constexpr u32 width = sizeof(Vector);
		VectorPass<Vector, kind, Ahead> vectors{lead};

		if (len < width)
			return portable_pass<kind>(to, from, len);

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
};

} // namespace gso
