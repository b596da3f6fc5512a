// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

struct Profile {
	const char *name;
	const char *summary;
	// The driver that it is modelled on, in the kernel's tree; empty if none.
	const char *source = "";
	// The version of Linux whose driver it follows.
	const char *kernel = "";
	// Its name in "ethtool -i".
	const char *driver = "";
	// KEY VALUE pairs. The other keys have their defaults.
	std::string settings = {};
	// For a real NIC, the offloads that are on at the start, those that it can turn on, and
	// those of the first that it cannot turn off. It lacks the rest.
	const char *offloads = nullptr;
	const char *optional_offloads = "";
	const char *fixed_offloads = "";
	// What the driver does and the profile does not, beside what holds for all profiles.
	Words not_imitated = {};
	// It has a hardware fault, which no sound program can be expected to survive.
	bool faulty = false;

	// A value for every key that profiles set.
	Values values() const;
};

std::span<const Profile> all_profiles();
Words profile_names();
// Those that a sweep runs unless it is told which.
Words sound_profile_names();
// The fewest that between them do all that any profile does to packets.
Words quick_profile_names();
const Profile &profile_named(const std::string &name);

} // namespace wirenic
