// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <map>

#include "keys.hpp"

namespace wirenic {

// Values for some of the keys, in the order of all_keys().
using Values = std::map<const Key *, Value>;

struct Settings {
	Values values;
	// The profile that the values amount to, if any.
	std::string profile;
	// The profile that they started from, which the driver names when it refuses something.
	// Without a value, a link keeps the name that it has.
	std::optional<std::string> based_on = std::nullopt;
};

// KEY VALUE pairs. The last value of a key counts. "quirks off" gives each quirk its default.
Values parse_values(const Words &words);
Words to_words(const Values &values);

// The default of each key that a profile sets.
Values profile_defaults();
Values overlaid(Values base, const Values &changes);
// Those of the values that base lacks, or has another value for.
Values differences(const Values &values, const Values &base);
// Leaves out the quirks that have their defaults.
Values worth_showing(Values values);

} // namespace wirenic
