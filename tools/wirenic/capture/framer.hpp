// SPDX-License-Identifier: GPL-2.0
// From a captured packet to the frames that a wire would have carried.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "layers.hpp"

namespace wirenic {

using Bytes = std::span<const uint8_t>;

struct FramerOptions {
	uint32_t mtu = 1500;
	// A capture does not record the size that UDP_SEGMENT asked for. Without
	// it, an oversized UDP packet is taken for one datagram and fragmented.
	uint32_t udp_size = 0;
	// VXLAN's registered port, and Linux's default.
	gso_ports ports = {.vxlan = {4789, 8472}, .geneve = {6081}};
};

enum class Fate {
	Finished, // it was a right frame already
	Repaired, // it needed a checksum or a length
	Segmented,
	Fragmented,
	Truncated,
	Unknown, // not IP, or malformed
	Oversized, // over the MTU, with no way to cut it
	Count,
};

class Framer {
public:
	using Sink = std::function<void(Bytes)>;

	explicit Framer(const FramerOptions &options) : options_(options) {}

	// Takes an Ethernet packet, and uses it as scratch space. The sink gets
	// frames only if the packet is Repaired, Segmented or Fragmented.
	Fate convert(std::span<uint8_t> packet, const Sink &sink);

private:
	Fate segment(Layers &layers, gso_type type, uint32_t mss, const Sink &sink);
	Fate fragment(Layers &layers, const Sink &sink);
	gso_request request_for(const Layers &layers) const;
	std::span<uint8_t> next_frame(gso_cut &cut);

	FramerOptions options_;
	std::vector<uint8_t> frame_;
	uint32_t fragment_id_ = 0;
};

} // namespace wirenic
