// SPDX-License-Identifier: GPL-2.0
// The module's findings, one for each rule and place.
#pragma once

#include "culprit.hpp"
#include "packet_flow.hpp"
#include "rule_text.hpp"
#include "skb_state.hpp"

namespace wirenic {

// A moment at which an skb was inspected.
struct Point {
	bool operator==(const Point &) const = default;
	// "on entry to ip_forward()"
	std::string text() const;

	// Empty if there was no such moment.
	std::string function;
	bool is_return = false;
};

// The same bytes of the packet before and after the first step. Empty if they cannot be compared.
struct ChangedBytes {
	// From skb->data afterwards.
	int32_t offset = 0;
	std::vector<uint8_t> before;
	std::vector<uint8_t> after;
};

// All but the count is from the first skb.
struct Fault {
	std::string detail() const { return rule_detail(rule, error); }
	std::string repair() const;
	// The culprit, or else the two points.
	std::string place() const;

	uint32_t rule = 0;
	uint32_t error = 0;
	uint64_t count = 0;

	std::optional<Blame> blame;
	Point last_sound;
	Point first_unsound;
	// Each change that had a part.
	Words steps;
	Words stack;
	wirenic_skb_state before{};
	wirenic_skb_state after{};
	ChangedBytes bytes;

	Point noticed;
	bool outgoing = false;
	std::string device;
	uint32_t netns = 0;
	// For whoever can look at the system to fill in.
	std::string netns_name;
	PacketFlow flow;
};

std::vector<Fault> faults_in(std::span<const wirenic_finding> findings);

} // namespace wirenic
