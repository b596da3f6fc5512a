// SPDX-License-Identifier: GPL-2.0
// From a captured packet to the frames that a wire would have carried.
#pragma once

#include <functional>

#include "flows.hpp"

namespace wirenic {

struct CapturedPacket {
	Bytes bytes;
	// More than it has bytes, if the snap length cut it.
	uint64_t wire_len;
	std::optional<LinkHeader> link;
	int64_t seconds;
};

class Framer {
public:
	using Sink = std::function<void(Bytes)>;

	struct Outcome {
		Fate fate;
		Excess excess = Excess::Uncuttable; // if it is Oversized
	};

	explicit Framer(const FramerOptions &options) : options_(options), flows_(options) {}

	// Packets must come in their order. The sink gets nothing for one that stays as it is.
	Outcome convert(const CapturedPacket &packet, const Sink &sink);
	const Flows &flows() const { return flows_; }

private:
	Fate repair(Layers &layers, Bytes original);
	bool segment_tcp(Layers &layers, const CapturedPacket &packet, const Sink &sink);
	bool segment(Layers &layers, gso_type type, uint32_t mss, const Sink &sink);
	bool fragment(Layers &layers, const Sink &sink);
	bool cut(const Layers &layers, uint32_t level, gso_request request, const Sink &sink);

	FramerOptions options_;
	Flows flows_;
	Buffer scratch_;
	Buffer frame_;
	uint32_t fragment_id_ = 0;
};

} // namespace wirenic
