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

struct Output {
	std::vector<Case> cases;
	std::vector<std::string> remarks; // the other lines, with N for each number
	std::string last_words; // those of a script that gave up say why
};

Output read_output(std::istream &log);

// The first line of a kernel warning, without its time, task and addresses.
std::string steady_warning(const std::string &line);

} // namespace hunt
