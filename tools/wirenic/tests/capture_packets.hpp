// SPDX-License-Identifier: GPL-2.0
// Packets as a capture has them, in the wrappings that the engine's own tests lack.
#pragma once

#include <functional>
#include <string>

#include "gso/tests/reference.hpp"

namespace wirenic::test {

naive::Spec with_payload(naive::Spec spec, size_t len);
// Like a packet from the stack, it has seeds for checksums.
naive::Bytes captured(naive::Spec spec);
naive::Frames wire_frames(const naive::Spec &spec, uint32_t mtu = 1500);

// These take and give Ethernet frames without tags or tunnels.
naive::Bytes reversed(naive::Bytes frame);
// A finished IP packet of any protocol.
naive::Bytes ip_packet(const naive::Ip &ip, uint8_t protocol, naive::View payload);
naive::Bytes in_udp(uint16_t port, const naive::Bytes &payload, uint16_t index = 0);
// On its way back to the sender of the frame that it quotes.
naive::Bytes icmp_error(uint16_t type_and_code, uint32_t word, const naive::Bytes &about,
			size_t quoted_len = SIZE_MAX);
naive::Bytes too_big(uint32_t mtu, const naive::Bytes &about);
// Without the option if the MSS is 0.
naive::Bytes syn(naive::Spec spec, uint16_t mss);
naive::Bytes syn_ack(naive::Spec spec, uint16_t mss);

struct Wrapping {
	std::string name;
	// How much of it counts against the MTU.
	uint32_t overhead;
	// The index is that of a segment, for headers that count.
	std::function<naive::Bytes(const naive::Bytes &frame, uint16_t index)> wrap;
};

std::vector<Wrapping> all_wrappings();
Wrapping wrapping(std::string_view name);

} // namespace wirenic::test
