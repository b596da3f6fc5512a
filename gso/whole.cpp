// SPDX-License-Identifier: GPL-2.0
// The fast path for a contiguous packet that makes one frame: one pass copies and sums it.
#include "whole.hpp"

using namespace gso;

u32 gso_copy_whole(const gso_request *request, u8 *frame, const u8 *packet, gso_isa isa)
{
	__builtin_memcpy(frame, packet, eth::len);

	const u32 sum = short_pass<Pass::copy_sum>(isa, frame + eth::len, packet + eth::len,
						   request->len - eth::len);
	GSO_UNINITIALIZED ChecksumFinisher finisher;

	if (!(request->flags & GSO_F_CSUM))
		return sum;
	finisher.begin(*request, 0);
	return finisher.finish(frame, request->len, sum, isa);
}
