// SPDX-License-Identifier: GPL-2.0
// Deciding what becomes of a packet. Inspection and cutting share the decision.
#pragma once

#include "headers.hpp"

namespace gso {

struct Plan {
	gso_status status = GSO_OK;
	gso_action action = GSO_COPY;
	u32 header_len = eth::len; // of the packet's bytes that each frame repeats
	u32 size = 0; // of each frame's payload
	u32 last_size = 0; // the most that the last frame takes
	u32 largest = 0; // the largest payload that the wire has room for
	bool jumbo = false; // BIG TCP's hop-by-hop header is in header_len, and must go
	bool over_mtu = false;
};

// Most packets need no more than this, which reads no header.
GSO_INLINE bool passes_whole(const gso_request &request)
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

inline bool needs_more(const gso_request &request, const Headers &headers, u32 avail)
{
	return headers.result == Walk::truncated && avail < min(request.len, GSO_LIMIT_HEADER);
}

Plan make_plan(const gso_request &request, const u8 *frame, const Headers &headers);

} // namespace gso
