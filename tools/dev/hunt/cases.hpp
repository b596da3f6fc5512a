// SPDX-License-Identifier: GPL-2.0
// Finds the cases in a selftest's output, for which the scripts have no common format.
#pragma once

#include <istream>
#include <string>
#include <vector>

namespace hunt {

struct Case {
	std::string name; // unique in its log, and the same from one run to the next
	std::string verdict; // pass, fail, skip or xfail
};

std::vector<Case> read_cases(std::istream &log);

} // namespace hunt
