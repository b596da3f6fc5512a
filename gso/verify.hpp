// SPDX-License-Identifier: GPL-2.0
// The check of one IP layer's checksums, which receive checksum offload and coalescing share.
#pragma once

#include "headers.hpp"

namespace gso {

// A received frame whose sum is known. The sum of a transport header and its payload follows from
// that by subtracting the few bytes around them, so the payload need not be read.
struct SummedFrame {
	const u8 *bytes;
	u32 len;
	u32 sum;

	// `absent` means that the header has no checksum, and `unknown` that it cannot be checked.
	enum class Check { unknown, absent, good, bad };

	// Checks the IPv4 header's checksum, and then that of the header which follows @ip.
	Check check(const Layer &ip) const;
	// Checks an ICMP or ICMPv6 message, for which check() gives `unknown`.
	Check check_icmp(const Layer &ip) const;

private:
	u64 sum_of(u32 start, u32 end) const;
	Check check_sctp(u32 start, u32 end) const;
};

} // namespace gso
