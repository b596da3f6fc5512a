// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

struct Profile {
	const char *name;
	const char *summary;
	// The driver that it is modelled on, in the kernel's tree; empty if none.
	const char *source = "";
	// KEY VALUE pairs. The other keys have their defaults.
	const char *settings = "";
	// The names of the offloads that are on, or nullptr for the default ones.
	const char *offloads = nullptr;

	// A value for every key that profiles set.
	Values values() const;
};

std::span<const Profile> all_profiles();
Words profile_names();
const Profile &profile_named(const std::string &name);

} // namespace wirenic
