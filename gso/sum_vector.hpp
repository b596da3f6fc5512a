// SPDX-License-Identifier: GPL-2.0
// The checksum loop that AVX2, AVX-512 and NEON share. Only files that are compiled with vector
// instructions enabled may include it. A lane here is a 32-bit element of a vector.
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
// GCC has it since 12.
#if __has_builtin(__builtin_shufflevector)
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
#else
	u32 sum = 0;

	for (size_t lane = 0; lane < sizeof(v) / sizeof(u32); lane++)
		sum += v[lane];
	return sum;
#endif
}

// Returns the average of each 16-bit element of @a and the same element of @b, rounded up.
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

// Vector additions have no carry flag. So `wrapped` adds whole lanes and lets them overflow, which
// gives the low 32 bits of each lane's total. `high` adds only their upper halves, from which
// total() works out how often they overflowed. For that, `high` need only be right to within 2^15.
// So the loop averages eight vectors, at one instruction each, and adds eight times their average.
template <class Vector, Pass pass, class Ahead>
struct VectorPass {
	Ahead prefetcher;
	Vector wrapped{};
	Vector high{};

	GSO_INLINE static Vector fetch(const u8 *from)
	{
		Vector v = load<Vector>(from);

		// Stop the compiler from loading the vector a second time. The source may be
		// changing, and what is summed must be what is stored.
		asm("" : GSO_VECTOR_REGISTER(v));
		return v;
	}

	GSO_INLINE static void put(u8 *to, size_t offset, Vector v)
	{
		if constexpr (pass != Pass::sum) {
			store(to + offset, v);
			// Keep the stores in address order, so that the CPU's prefetcher recognizes
			// a stream.
			asm volatile("" : : : "memory");
		}
	}

	GSO_INLINE void add(Vector v)
	{
		wrapped += v;
		high += v >> 16;
	}

	// Moves four vectors, adds them to `wrapped`, and returns their average. All the loads come
	// first, or each would have to wait until the CPU knew that it did not depend on the store
	// before it.
	GSO_INLINE Vector move_four(u8 *to, const u8 *from, size_t at)
	{
		constexpr size_t width = sizeof(Vector), cache_line = 64;
		const Vector a = fetch(from + at), b = fetch(from + at + width);
		const Vector c = fetch(from + at + 2 * width), d = fetch(from + at + 3 * width);

#pragma GCC unroll 4
		for (size_t line = 0; line < 4 * width; line += cache_line)
			prefetcher.prefetch(from + at + line);
		put(to, at, a);
		put(to, at + width, b);
		put(to, at + 2 * width, c);
		put(to, at + 3 * width, d);
		wrapped += (a + b) + (c + d);
		return average(average(a, b), average(c, d));
	}

	GSO_INLINE void move_vectors(u8 *to, const u8 *from, size_t count)
	{
		constexpr size_t width = sizeof(Vector);
		Vector eighths{};

		for (const u8 *stop = from + count / 8 * 8 * width; from != stop;) {
			const Vector first = move_four(to, from, 0);

			eighths += average(first, move_four(to, from, 4 * width)) >> 16;
			from += 8 * width;
			to = skip_output<pass>(to, 8 * width);
		}
		high += eighths << 3;
		if (count & 4) {
			high += move_four(to, from, 0) >> 16 << 2;
			from += 4 * width;
			to = skip_output<pass>(to, 4 * width);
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

// 32 bytes of zeros and then 32 of ones. A vector that is loaded across the middle is a mask that
// keeps only some number of last bytes.
struct TailMasks {
	alignas(64) u8 bytes[64] = {};

	constexpr TailMasks()
	{
		for (u32 i = 32; i < 64; i++)
			bytes[i] = 0xff;
	}
};

constexpr TailMasks tail_masks;

// A pass for instruction sets without byte masks. The bytes after the last whole vector are moved
// by one more vector, which ends where the range ends and overlaps the one before it.
template <class Vector>
struct OverlappingTail {
	using Block = Vector;

	template <Pass kind, class Ahead = NoPrefetcher>
	GSO_INLINE static u32 pass(u8 *to, const u8 *from, u32 len, Ahead prefetcher = {})
	{
		constexpr u32 width = sizeof(Vector);
		VectorPass<Vector, kind, Ahead> vectors{prefetcher};

		if (len < width)
			return portable_pass<kind>(to, from, len);

		// Copy the tail first. The overlapping bytes are read twice and may change in
		// between, so the copy that is summed, which is the main loop's, must be the one
		// that is stored last.
		Vector tail = vectors.fetch(from + len - width);
		vectors.put(to, len - width, tail);
		tail &= load<Vector>(tail_masks.bytes + 32 - width + len % width);
		// With an odd length the tail starts at an odd offset, so the bytes of its words
		// must be swapped. Modulo 65535, rotating each lane by one byte does the same.
		if (len & 1)
			tail = tail << 8 | tail >> 24;
		vectors.add(tail);
		vectors.move_vectors(to, from, len / width);
		return vectors.total();
	}
};

} // namespace gso
