// SPDX-License-Identifier: GPL-2.0
// The table that explains the known differences from veth.
#pragma once

#include <string>
#include <vector>

namespace hunt {

struct Reason {
	std::string script, profile, name; // patterns
	std::string cause, text;
};

class Reasons {
public:
	// Throws std::runtime_error, with the file and line.
	explicit Reasons(const std::string &path);

	const Reason *find(const std::string &script, const std::string &profile,
			   const std::string &name) const;

private:
	std::vector<Reason> reasons;
};

} // namespace hunt
