// SPDX-License-Identifier: GPL-2.0
// The passes and the segmentation loop for AVX2, and CRC32C with the instruction from SSE4.2.
#include "sum_vector.hpp"

namespace gso {

template <Pass pass>
u32 avx2_pass(u8 *to, const u8 *from, u32 len)
{
	return OverlappingTail<Vector32>::pass<pass>(to, from, len);
}

template u32 avx2_pass<Pass::sum>(u8 *, const u8 *, u32);
template u32 avx2_pass<Pass::copy>(u8 *, const u8 *, u32);
template u32 avx2_pass<Pass::copy_sum>(u8 *, const u8 *, u32);

void avx2_run(const Run &run)
{
	run.cut<OverlappingTail<Vector32>>(GSO_ISA_AVX2);
}

u32 crc32c_sse42(u32 crc, const u8 *data, u32 len)
{
	for (; len >= 8; len -= 8, data += 8)
		crc = __builtin_ia32_crc32di(crc, load<u64>(data));
	for (; len; len--)
		crc = __builtin_ia32_crc32qi(crc, *data++);
	return crc;
}

} // namespace gso
