// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

struct Profile {
	const char *name;
	const char *summary;
	// The driver that it is modelled on, in the kernel's tree; empty if none.
	const char *source = "";
	// Its name in "ethtool -i".
	const char *driver = "";
	// KEY VALUE pairs. The other keys have their defaults.
	const char *settings = "";
	// The names of the offloads that are on, or nullptr for the default ones.
	const char *offloads = nullptr;
	// It has a hardware fault, which no sound program can be expected to survive.
	bool faulty = false;

	// A value for every key that profiles set.
	Values values() const;
};

std::span<const Profile> all_profiles();
Words profile_names();
// Those that a sweep runs unless it is told which.
Words sound_profile_names();
const Profile &profile_named(const std::string &name);

} // namespace wirenic
