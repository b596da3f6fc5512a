// SPDX-License-Identifier: GPL-2.0
// Builds packets from a description. Of the engine it uses only the request's type.
#pragma once

#include <netinet/in.h>

#include "gso/gso.h"
#include "gso/tests/bytes.hpp"

namespace naive {

enum : uint8_t { FIN = 1, SYN = 2, RST = 4, PSH = 8, ACK = 16, URG = 32, ECE = 64, CWR = 128 };
enum : uint16_t { CTAG = 0x8100, STAG = 0x88a8, VXLAN_PORT = 4789, GENEVE_PORT = 6081 };
enum : uint16_t { PTP_TYPE = 0x88f7, PTP_EVENT_PORT = 319, PTP_GENERAL_PORT = 320, NTP_PORT = 123 };

// A routing header is 24 bytes long and holds the final destination.
struct Extension {
	uint8_t type;
	uint32_t len = 8;
};

struct Ip {
	int version = 4;
	Bytes options = {};
	std::vector<Extension> extensions = {};
	uint16_t id = 0xfffe; // so that it wraps
	bool df = true;
	uint8_t tos = 0;
	uint8_t ttl = 64;
};

enum class Encap { ip, gre, gretap, vxlan, geneve };

struct Tunnel {
	Encap encap;
	Ip ip = {};
	bool csum = false;
	uint32_t extra = 0; // bytes of Geneve options, or 4 for a GRE key
	std::vector<uint16_t> inner_tags = {};
};

struct Tcp {
	uint32_t seq = 0xfffff000; // so that it wraps
	uint32_t ack = 0x01020304;
	uint8_t flags = ACK;
	uint16_t window = 512;
	uint16_t urgent = 0;
	Bytes options = {};
};

struct Spec {
	std::vector<uint16_t> tags = {};
	std::vector<Tunnel> tunnels = {}; // outermost first
	Ip ip = {};
	uint8_t protocol = IPPROTO_TCP;
	uint16_t source_port = 40000;
	Tcp tcp = {};
	Bytes payload = {};
	uint32_t mss = 0; // 0: not a GSO packet
	bool fixed_id = false;
	bool fixed_outer_id = false; // in a tunnel
	bool accurate_ecn = false;
};

// Where one IP header and what it carries start.
struct Level {
	uint32_t network;
	uint32_t transport;
};

struct Packet {
	Bytes bytes;
	std::vector<Level> levels; // outermost first
	uint32_t payload;
	gso_request request;
};

// As the stack hands it to a driver: with seeds for checksums, and a request that says so.
Packet offloaded(const Spec &spec);
// As a wire carries it, in one frame, with a request to do nothing.
Packet finished(const Spec &spec);
// The pseudo-header sum that @packet's innermost checksum starts from.
uint16_t seed_of(const Spec &spec, const Packet &packet);

Bytes timestamps(uint32_t value, uint32_t echo);

} // namespace naive
