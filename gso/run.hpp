// SPDX-License-Identifier: GPL-2.0
// The hot loop. It is compiled for each instruction set, around that set's pass.
#pragma once

#include "segment.hpp"

namespace gso {

// How far ahead of its reading a run prefetches. On Zen 5 a cold source takes up to twice
// as long without that, and 2048 recovers only part of the loss.
constexpr u32 max_lead = 4096;

// A pass gives it only addresses of its own segment, so no prefetch goes further past the
// segment's end than @bytes.
struct Lead {
	size_t bytes;

	GSO_INLINE void prefetch(const u8 *read_now) const { __builtin_prefetch(read_now + bytes); }
};

struct NoLead {
	GSO_INLINE void prefetch(const u8 * /*read_now*/) const {}
};

// Segments from the middle of one piece, which need no bookkeeping between them.
struct Run {
	const Segmenter &segmenter;
	const Template &header;
	const u8 *payload;
	u32 piece_len; // from @payload to the end of its piece, where prefetching stops
	Slice first;
	gso_frame *frames;
	u32 count;

	// @Unit has the type Block of its widest move, and a function pass<Pass>().
	template <class Unit>
	GSO_INLINE void cut(gso_isa isa) const
	{
		if (segmenter.deferred())
			cut_with<Unit, Pass::copy>(isa);
		else
			cut_with<Unit, Pass::copy_sum>(isa);
	}

private:
	template <class Unit, Pass pass>
	GSO_INLINE void cut_with(gso_isa isa) const
	{
		// Any store to a frame might change a member, for all that the compiler knows.
		const Segmenter &fixer = segmenter;
		const u8 *const start = header.start(), *from = payload;
		const size_t tag_len = header.tag_len, header_len = header.len + tag_len;
		Slice slice = first;
		u32 beyond = piece_len;

		for (gso_frame *frame = frames, *end = frames + count; frame != end; frame++) {
			u8 *data = frame->data;

			beyond -= slice.len;
			write_over<typename Unit::Block>(data, start, header_len);
			const u32 sum = Unit::template pass<pass>(
				data + header_len, from, slice.len, Lead{min(beyond, max_lead)});
			frame->sum = fixer.finish(data + tag_len, slice, sum, isa);
			frame->len = header_len + slice.len;
			from += slice.len;
			slice.offset += slice.len;
			slice.index++;
		}
	}

	// The payload will cover what this writes past @len.
	template <class Block>
	GSO_INLINE static void write_over(u8 *to, const u8 *from, size_t len)
	{
		write_step<Block>(to, from);
		for (size_t at = header_overrun; at < len; at += header_overrun)
			[[unlikely]] write_step<Block>(to + at, from + at);
	}

	template <class Block>
	GSO_INLINE static void write_step(u8 *to, const u8 *from)
	{
		constexpr size_t last = header_overrun - sizeof(u64);

#pragma GCC unroll 8
		for (size_t at = 0; at < last; at += sizeof(Block))
			store(to + at, load<Block>(from + at));
		store(to + last, load<u64>(from + last));
	}
};

// Each is in the unit of its pass.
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
