// SPDX-License-Identifier: GPL-2.0
// The checksums of one IP packet, once it is known where that ends.
#pragma once

#include "bytes.hpp"
#include "gso/headers.hpp"

namespace wirenic {

constexpr uint32_t fcs_len = 4;

// Chosen once.
gso_isa best_isa();

// Whether finish_layer() knows the checksum of what the IP header carries.
bool knows_checksum(const gso::Layer &ip, uint32_t end);
// Makes right the lengths and checksums of the IP header and of the header after it.
void finish_layer(uint8_t *frame, const gso::Layer &ip, uint32_t end);
void finish_ipv4_header(uint8_t *frame, const gso::Layer &ip);

// Each says whether a checksum shows that the packet's sender had it end there.
bool transport_confirms(const uint8_t *frame, const gso::Layer &ip, uint32_t end);
// For a header whose length was set to zero after it was summed.
bool ipv4_header_confirms(const uint8_t *frame, const gso::Layer &ip, uint32_t end);

// Many files have Ethernet's frame check sequence and do not say so.
bool ends_in_fcs(Bytes frame);
void finish_fcs(std::span<uint8_t> frame);

} // namespace wirenic
