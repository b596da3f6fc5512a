// SPDX-License-Identifier: GPL-2.0
// The inner loop of segmentation, which writes many equal segments in a row. Each of the sum*.cpp
// files compiles it for one instruction set, with that set's copy and checksum inlined.
#pragma once

#include "segment.hpp"

namespace gso {

// How many bytes ahead of its reads the loop prefetches. On Zen 5, a payload that is not in cache
// takes up to twice as long without prefetching, and 2048 recovers only part of that.
constexpr u32 max_prefetch = 4096;

// A pass calls prefetch() only with addresses inside its segment, so no prefetch reaches more than
// `distance` bytes past the segment's end.
struct Prefetcher {
	size_t distance;

	GSO_INLINE void prefetch(const u8 *read_now) const
	{
		__builtin_prefetch(read_now + distance);
	}
};

struct NoPrefetcher {
	GSO_INLINE void prefetch(const u8 * /*read_now*/) const {}
};

// Segments of equal length whose payload lies in one piece of the packet. Neither the reader nor
// the template needs updating between them.
struct Run {
	const Segmenter &segmenter;
	const Template &header;
	const u8 *payload;
	u32 piece_len; // from `payload` to the end of its piece, where prefetching stops
	Slice first;
	gso_frame *frames;
	u32 count;

	// @Isa stands for an instruction set. It supplies Block, the type in which to copy the
	// headers, and a function pass<Pass>().
	template <class Isa>
	GSO_INLINE void cut(gso_isa isa) const
	{
		if (segmenter.deferred())
			cut_with<Isa, Pass::copy>(isa);
		else
			cut_with<Isa, Pass::copy_sum>(isa);
	}

private:
	template <class Isa, Pass pass>
	GSO_INLINE void cut_with(gso_isa isa) const
	{
		// Copy the members into locals. The compiler must assume that any store to a frame
		// changes them, and would load them again.
		const Segmenter &local_segmenter = segmenter;
		const u8 *const start = header.start(), *from = payload;
		const size_t tag_len = header.tag_len, header_len = header.len + tag_len;
		Slice slice = first;
		u32 piece_left = piece_len;

		for (gso_frame *frame = frames, *end = frames + count; frame != end; frame++) {
			u8 *data = frame->data;

			piece_left -= slice.len;
			write_headers<typename Isa::Block>(data, start, header_len);
			const u32 sum =
				Isa::template pass<pass>(data + header_len, from, slice.len,
							 Prefetcher{min(piece_left, max_prefetch)});
			frame->sum = local_segmenter.finish(data + tag_len, slice, sum, isa);
			frame->len = header_len + slice.len;
			from += slice.len;
			slice.offset += slice.len;
			slice.index++;
		}
	}

	// Copies the headers in whole steps, and so writes up to header_overrun bytes too many. The
	// payload, which is at least that long, then overwrites them.
	template <class Block>
	GSO_INLINE static void write_headers(u8 *to, const u8 *from, size_t len)
	{
		write_header_step<Block>(to, from);
		for (size_t at = header_overrun; at < len; at += header_overrun)
			[[unlikely]] write_header_step<Block>(to + at, from + at);
	}

	template <class Block>
	GSO_INLINE static void write_header_step(u8 *to, const u8 *from)
	{
		constexpr size_t last = header_overrun - sizeof(u64);

#pragma GCC unroll 8
		for (size_t at = 0; at < last; at += sizeof(Block))
			store(to + at, load<Block>(from + at));
		store(to + last, load<u64>(from + last));
	}
};

// Each is defined in the same file as the pass for its instruction set.
void portable_run(const Run &run);
void neon_run(const Run &run);
void avx2_run(const Run &run);
void avx512_run(const Run &run);

GSO_INLINE void cut_run([[maybe_unused]] gso_isa isa, const Run &run)
{
#if defined(__x86_64__)
	if (isa == GSO_ISA_AVX512)
		return avx512_run(run);
	if (isa == GSO_ISA_AVX2)
		return avx2_run(run);
#elif defined(__aarch64__)
	if (isa == GSO_ISA_NEON)
		return neon_run(run);
#endif
	portable_run(run);
}

} // namespace gso
