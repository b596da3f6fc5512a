// SPDX-License-Identifier: GPL-2.0
// The passes and the segmentation loop for AVX-512, whose byte masks handle both ends of a range.
#include "sum_vector.hpp"

namespace gso {
namespace {

// Bytes outside @mask are neither read nor written, and cannot fault. This is
// assembly because the compilers' intrinsics need the C library's headers.
template <Pass pass>
GSO_INLINE Vector64 move_masked(uintptr_t to, uintptr_t from, u64 mask)
{
	Vector64 v;

	asm volatile("vmovdqu8 (%1), %0%{%2%}%{z%}" : "=v"(v) : "r"(from), "Yk"(mask) : "memory");
	if constexpr (pass != Pass::sum)
		asm volatile("vmovdqu8 %1, (%0)%{%2%}" : : "r"(to), "v"(v), "Yk"(mask) : "memory");
	return v;
}

GSO_INLINE u64 first_bytes(size_t count)
{
	return __builtin_ia32_bzhi_di(~u64{0}, count);
}

// An access that straddles two cache lines costs double, and that hurts a store more than a load.
// So the vectors are aligned to the destination, or to the source if nothing is copied.
struct MaskedEnds {
	using Block = Vector32;

	template <Pass kind, class Ahead = NoPrefetcher>
	GSO_INLINE static u32 pass(u8 *to, const u8 *from, u32 len, Ahead prefetcher = {})
	{
		const auto in = reinterpret_cast<uintptr_t>(from),
			   out = reinterpret_cast<uintptr_t>(to);
		const size_t skew = (kind == Pass::sum ? in : out) % 64;
		const size_t head = min(64 - skew, len);
		const size_t count = (len - head) / 64, tail = head + count * 64;
		VectorPass<Vector64, kind, Ahead> vectors{prefetcher};

		vectors.add(move_masked<kind>(out - skew, in - skew, first_bytes(head) << skew));
		vectors.move_vectors(skip_output<kind>(to, head), from + head, count);
		if (tail != len)
			vectors.add(
				move_masked<kind>(out + tail, in + tail, first_bytes(len - tail)));
		return at_offset(vectors.total(), skew);
	}
};

} // namespace

template <Pass pass>
u32 avx512_pass(u8 *to, const u8 *from, u32 len)
{
	return MaskedEnds::pass<pass>(to, from, len);
}

template u32 avx512_pass<Pass::sum>(u8 *, const u8 *, u32);
template u32 avx512_pass<Pass::copy>(u8 *, const u8 *, u32);
template u32 avx512_pass<Pass::copy_sum>(u8 *, const u8 *, u32);

void avx512_run(const Run &run)
{
	run.cut<MaskedEnds>(GSO_ISA_AVX512);
}

} // namespace gso
