// SPDX-License-Identifier: GPL-2.0
// Reads from the headers of a packet that GRO merged what its metadata leaves out, so that the
// packet can be cut into its original frames.
#include "headers.hpp"

using namespace gso;

void gso_describe_merged(gso_request *request, const u8 *frame, u32 avail, const gso_ports *ports)
{
	const bool tunnel = request->flags & GSO_F_TUNNEL;
	const Headers headers(frame, avail, {.ports = tunnel ? ports : nullptr});

	if (!headers.payload || headers.depth != (tunnel ? 2 : 1)) {
		request->type = GSO_TYPE_OTHER;
		return;
	}

	const Layer &outer = headers.outer(), &inner = headers.inner();
	if (tunnel && outer.protocol == proto::gre &&
	    get16(frame + outer.transport) & gre::has_check)
		request->flags |= GSO_F_OUTER_CSUM;
	if (request->flags & GSO_F_NO_SEED) {
		request->csum_start = inner.transport;
		request->csum_offset = inner.check_offset();
	}
	// If the tunnel holds another UDP tunnel, the walk may have stopped short of the innermost
	// header.
	if (request->csum_start != inner.transport)
		request->type = GSO_TYPE_OTHER;
	// Older kernels compute the outer seed from the inner addresses, so it cannot be trusted.
	if (tunnel)
		request->flags |= GSO_F_NO_SEED;
}
