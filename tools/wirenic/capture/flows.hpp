// SPDX-License-Identifier: GPL-2.0
// The size at which each TCP sender's NIC would have cut, from what the capture showed before.
#pragma once

#include "framer_options.hpp"
#include "layers.hpp"
#include "recent.hpp"
#include "totals.hpp"

namespace wirenic {

struct SegmentSize {
	// Of payload; 0 if the headers leave no room.
	uint32_t bytes;
	Basis basis;
	// A finished frame may have this much. Some senders do not count their options, and
	// some have yet to hear of an ICMP error.
	uint32_t tolerated;
};

class Flows {
public:
	static constexpr size_t max_connections = 1 << 17, max_paths = 1 << 14;

	explicit Flows(const FramerOptions &options) : mtu_(options.mtu), mss_(options.mss) {}

	// Takes note of a SYN or an ICMP "too big", even in a packet that is cut short.
	void learn(Bytes packet, const Dissection &dissection, int64_t seconds);
	// Both are for a packet that ends in TCP.
	SegmentSize size_for(const Layers &layers, int64_t seconds);
	void count_cut(const Layers &layers, Basis basis);

	void report(SegmentTotals &totals) const;

private:
	// One end of a connection.
	struct Side {
		uint32_t first_seq;
		uint16_t mss; // that its SYN gave or implied; 0 if none was seen
		bool mss_is_implied;
		uint8_t counted; // a bit for each Basis
		int8_t votes_for_own_mss; // less those for the receiver's
	};

	struct Path {
		uint32_t mtu;
		int64_t since;
	};

	// Keyed by the version and the addresses, and for a connection by the ports.
	using Connections = RecentTable<10, std::array<Side, 2>>;
	using Paths = RecentTable<9, Path>;

	struct Direction {
		Direction(Bytes packet, const gso::Layer &ip);

		Connections::Key key{};
		bool sender; // which side
	};

	static Paths::Key path_key(const uint8_t *ip_header);
	void learn_syn(Bytes packet, const gso::Layer &ip);
	void learn_too_big(Bytes packet, const gso::Layer &ip, int64_t seconds);
	const Path *path_of(const uint8_t *ip_header, int64_t seconds);

	uint32_t mtu_;
	uint32_t mss_;
	Connections connections_{max_connections};
	Paths paths_{max_paths};
	Tally<Basis> cut_;
};

} // namespace wirenic
