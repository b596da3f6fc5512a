// SPDX-License-Identifier: GPL-2.0
// Reading from a merged packet's headers what its metadata leaves out.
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
	// A UDP tunnel in a tunnel ends the walk at a header that is not the innermost.
	if (request->csum_start != inner.transport)
		request->type = GSO_TYPE_OTHER;
	// Older kernels make the tunnel's seed from the inner addresses.
	if (tunnel)
		request->flags |= GSO_F_NO_SEED;
}
