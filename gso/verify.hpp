// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "headers.hpp"

namespace gso {

// A received frame whose sum from byte 14 on is known. Any range that reaches
// nearly to its end can then be summed without reading the payload.
struct SummedFrame {
	const u8 *bytes;
	u32 len;
	u32 sum;

	enum class Check { unknown, absent, good, bad };

	// Of the IP header and of the header that follows it.
	Check check(const Layer &ip) const;

private:
	u64 sum_of(u32 start, u32 end) const;
	Check check_sctp(u32 start, u32 end) const;
};

} // namespace gso
