// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "dissection.hpp"

namespace wirenic {

// Where each of the nested IP packets ends, as deep as their lengths make sense.
struct Extents {
	Extents(Bytes packet, const Dissection &dissection);

	uint32_t depth = 0;
	uint32_t ends[Dissection::max_levels] = {};
	// Whether a header before IP has the packet end sooner than IP does. No checksum can be
	// right for both.
	bool is_disputed = false;
};

} // namespace wirenic
