// SPDX-License-Identifier: GPL-2.0
// What "wirenic segment" did.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace wirenic {

// Each packet has one.
enum class Fate {
	Finished, // it was a right frame already
	NotChecked, // nothing was found wrong, but it may have a checksum that is out of reach
	Repaired, // it needed a checksum or a length
	PartlyRepaired, // the same, but it may have another checksum that is out of reach
	Segmented,
	Fragmented,
	Truncated,
	Unknown, // not IP, or malformed
	Oversized, // still over the MTU, whatever else it is
	Count,
};

// Why a packet is still over the MTU.
enum class Excess { Truncated, Unknown, Uncuttable, Trailer, Count };

// What set the size of a TCP flow's segments.
enum class Basis {
	Handshake,
	Option, // --mss
	Icmp,
	MtuBelowMss,
	MtuAlone, // no handshake was seen
	Count,
};

template <typename Kind>
struct Tally {
	std::array<uint64_t, static_cast<size_t>(Kind::Count)> counts{};

	uint64_t &operator[](Kind kind) { return counts[static_cast<size_t>(kind)]; }
	uint64_t operator[](Kind kind) const { return counts[static_cast<size_t>(kind)]; }
};

struct SegmentTotals {
	uint64_t packets = 0;
	uint64_t frames = 0;
	Tally<Fate> fates;
	Tally<Excess> excesses;
	// Directions of connections that had a packet cut.
	Tally<Basis> flows;
	uint64_t connections_forgotten = 0;

	bool pcapng = false;
	// What pcap could not hold, if that is why the output is pcapng.
	std::string misfit;
	// Comments, name records, secrets and other blocks that the output lacks.
	uint64_t annotations_dropped = 0;
	// Why the run ended before the input did.
	std::string error;

	uint64_t of(Fate fate) const { return fates[fate]; }
	std::string text() const;
};

} // namespace wirenic
