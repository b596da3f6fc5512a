// SPDX-License-Identifier: GPL-2.0
// The decision whether a packet is copied, segmented, fragmented or refused, and at what size.
// gso_inspect() and gso_cut_begin() both use it, so they cannot disagree.
#pragma once

#include "headers.hpp"

namespace gso {

struct Plan {
	gso_status status = GSO_OK;
	gso_action action = GSO_COPY;
	u32 header_len = eth::len; // bytes at the start of the packet that each frame repeats
	u32 size = 0; // of each frame's payload
	u32 last_size = 0; // the most payload that the last frame may take
	u32 largest = 0; // the largest payload that the wire has room for
	bool jumbo = false; // header_len includes BIG TCP's hop-by-hop header, which is removed
	bool over_mtu = false; // what the sender asked for exceeds the device's MTU
};

// Most packets are not GSO and fit both MTUs. They need no plan, and this test reads no header.
GSO_INLINE bool fits_one_frame(const gso_request &request)
{
	return request.type == GSO_TYPE_NONE &&
	       request.len <= min(request.mtu, request.wire_mtu) + eth::len;
}

GSO_INLINE gso_status check_bounds(const gso_request &request)
{
	const u32 width = request.flags & (GSO_F_CRC32C | GSO_F_FCOE_CRC) ? 4 : 2;

	if (request.len < eth::len || request.len > GSO_LIMIT_PACKET)
		return GSO_MALFORMED;
	if (request.flags & GSO_F_CSUM &&
	    (request.csum_start < eth::len ||
	     u64{request.csum_start} + request.csum_offset + width > request.len))
		return GSO_BAD_CSUM_OFFSET;
	return GSO_OK;
}

inline Tunnels tunnels_of(const gso_request &request)
{
	if (!(request.flags & GSO_F_TUNNEL))
		return {.after_labels = request.flags & GSO_F_MPLS ? request.inner_network : 0};
	return {request.inner_network, request.flags & GSO_F_CSUM ? request.csum_start : 0};
}

// Whether the walk ran out of bytes, and could get further if it were given more than @avail.
inline bool needs_more_bytes(const gso_request &request, const Headers &headers, u32 avail)
{
	return headers.result == Walk::truncated && avail < min(request.len, GSO_LIMIT_HEADER);
}

Plan make_plan(const gso_request &request, const u8 *frame, const Headers &headers);

} // namespace gso
