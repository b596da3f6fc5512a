// SPDX-License-Identifier: GPL-2.0
// The frames that a packet should become. Segments are built afresh from their
// description, not patched as the engine patches them.
#pragma once

#include "gso/tests/packet.hpp"

namespace naive {

using Frames = std::vector<Bytes>;

// The packet in one frame, with the checksum that its request asks for.
Bytes summed(const Packet &packet);

// One description for each @mss bytes of payload.
std::vector<Spec> split(const Spec &spec, uint32_t mss);
Frames segments(const Spec &spec, uint32_t mss);

// Cuts a finished frame into IP fragments of at most @mtu bytes. @id is for IPv6.
Frames fragments(const Bytes &frame, uint32_t mtu, uint32_t id);

Frames tagged(Frames frames, uint16_t proto, uint16_t tci);
// The offset of the outermost IP header.
size_t network_of(View frame);

// Descriptions without a payload: each kind of header, then each kind of tunnel.
std::vector<Spec> plain_specs(uint8_t protocol);
std::vector<Spec> tunnel_specs(uint8_t protocol);
std::vector<Spec> all_specs(uint8_t protocol);
// As plain_specs(), with the ICMP of each one's IP version.
std::vector<Spec> icmp_specs();

} // namespace naive
