// SPDX-License-Identifier: GPL-2.0
// The input of the engine's targets: a block of knobs, then the start of a packet.
#pragma once

#include <optional>

#include "gso/fuzz/fuzz.hpp"
#include "gso/tests/harness.hpp"

namespace fuzz {

using namespace harness;

struct Edit {
	uint8_t frame, at, bits, mend;
};

struct Knobs {
	uint16_t flags, mss, csum_start, csum_offset, inner_network, mtu, wire_mtu;
	uint16_t filler; // bytes added to the packet, so that inputs stay short
	uint8_t type, vlan, isa, mode;
	uint8_t pieces[4];
	Edit edits[4];
};

struct Input {
	explicit Input(View bytes);

	Knobs knobs{};
	Packet packet{};
	std::vector<uint32_t> sizes;
	gso_isa isa;
};

// The packets of @specs, with @len bytes of payload, as inputs.
Frames encode(const std::vector<Spec> &specs, uint32_t len, void (*adjust)(Packet &) = nullptr);

struct Cut {
	gso_action action;
	uint32_t header_len; // without an inserted tag
	bool deferred;
	Frames frames; // likewise, and with deferred checksums finished
};

// Checks what holds of any cut. Nothing, if the engine refuses the packet.
std::optional<Cut> checked_cut(const Input &input);

// The outermost IP header, unless IPv6 extension headers follow it.
struct Outer {
	explicit Outer(View frame);

	bool lengths_and_header_right(View frame) const;
	uint16_t pseudo_sum(View frame) const;

	uint32_t network = 0, transport = 0, end = 0;
	int version = 0; // 0 if there is no such header
	uint8_t protocol = 0;
};

} // namespace fuzz
