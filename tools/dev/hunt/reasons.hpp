// SPDX-License-Identifier: GPL-2.0
// The table that explains the known differences from veth.
#pragma once

#include "compare.hpp"

namespace hunt {

// Each is for one difference in one script.
struct Reason {
	std::string script;
	std::set<std::string> sides; // profiles, "*" for all of them, or "veth"
	Difference difference;
	bool sometimes = false; // it comes by chance, so a run without it proves nothing
	std::string cause, text;
	std::string place; // FILE:LINE
};

class Reasons {
public:
	// Throws std::runtime_error, with the file and line.
	explicit Reasons(const std::string &path);

	std::vector<Reason> of(const std::string &script, const std::string &side) const;

	// The tests of another kernel have other cases, and it has other faults.
	bool are_for(const std::string &kernel) const;

private:
	std::vector<Reason> reasons;
	std::string release;
};

} // namespace hunt
