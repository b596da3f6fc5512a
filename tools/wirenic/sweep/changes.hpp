// SPDX-License-Identifier: GPL-2.0
// Differences between settings, in the smallest steps that a cause can be made of.
#pragma once

#include <set>

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

// A value for a key, or one member that a set gains or loses.
struct Change {
	const Key *key;
	// The bits of the key's value that it decides, and what they become.
	Value mask;
	Value bits;

	// NOLINTNEXTLINE(modernize-use-nullptr): it means the 0 that the compiler compares with.
	auto operator<=>(const Change &) const = default;
};

using Changes = std::set<Change>;

// What turns the base into the values.
Changes changes_from(const Values &base, const Values &values);
Values changed(Values base, const Changes &changes);
Changes without(Changes changes, const Changes &part);
// Whether the changes would leave the values as they are.
bool holds(const Values &values, const Changes &changes);

// For a set, only the members that it gains.
Values values_given(const Changes &changes);
// The members that sets lose.
Values members_taken(const Changes &changes);
// The inverse of those two.
Changes changes_giving(const Values &given, const Values &taken);
// As in "pad off stamp-filters without all reset-on mtu".
std::string changes_text(const Changes &changes);

} // namespace wirenic
