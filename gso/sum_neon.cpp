// SPDX-License-Identifier: GPL-2.0
// The passes and the segmentation loop for NEON.
#include "sum_vector.hpp"

namespace gso {

template <Pass pass>
u32 neon_pass(u8 *to, const u8 *from, u32 len)
{
	return OverlappingTail<Vector16>::pass<pass>(to, from, len);
}

template u32 neon_pass<Pass::sum>(u8 *, const u8 *, u32);
template u32 neon_pass<Pass::copy>(u8 *, const u8 *, u32);
template u32 neon_pass<Pass::copy_sum>(u8 *, const u8 *, u32);

void neon_run(const Run &run)
{
	run.cut<OverlappingTail<Vector16>>(GSO_ISA_NEON);
}

} // namespace gso
