// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "framer.hpp"

namespace wirenic {

// The header that a capture file puts before each packet.
class LinkType {
public:
	// Throws if the DLT_ number is not one that it knows.
	explicit LinkType(int dlt);

	size_t header_len() const { return header_len_; }
	// The packet, which must hold a whole header, with an Ethernet header in its place.
	// Addresses that the capture lacks are made up.
	void to_ethernet(Bytes packet, std::vector<uint8_t> &result) const;

private:
	int dlt_;
	size_t header_len_;
};

} // namespace wirenic
