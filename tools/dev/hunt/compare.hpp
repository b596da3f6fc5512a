// SPDX-License-Identifier: GPL-2.0
// Compares what one script did on veth with what it did on wirenic.
#pragma once

#include "run.hpp"

namespace hunt {

struct Difference {
	// For a case, its verdict on wirenic or "missing". Else printed, status, warned or ended.
	std::string kind;
	std::string name;

	bool operator==(const Difference &) const = default;
	std::string text() const { return kind + ": " + name; }
};

struct Comparison {
	int passed = 0; // of the cases that passed on veth
	std::vector<Difference> differences;
};

// A warning and a guest that fails are differences even if veth had them too.
Comparison compare(const Run &veth, const Run &ours);

// Whether both runs came so far that they would have shown @difference.
bool reached(const Run &veth, const Run &ours, const Difference &difference);

} // namespace hunt
