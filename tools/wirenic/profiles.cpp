// SPDX-License-Identifier: GPL-2.0
#include "profiles.hpp"

#include "error.hpp"

namespace wirenic {
namespace {

constexpr Profile profiles[] = {
	{"default", "a new link: every transmit offload, no coalescing", "", "", nullptr},
	{"no-offload", "the stack does all the work", "", "rx-csum none", ""},
};

} // namespace

Values Profile::values() const
{
	Values result = overlaid(profile_defaults(), parse_values(split(settings)));

	if (!offloads)
		return result;
	for (auto &[key, value] : result)
		if (key->offload)
			value = false;
	for (const std::string &offload : split(offloads))
		for (const Key *key : keys_named(offload))
			result[key] = true;
	return result;
}

std::span<const Profile> all_profiles()
{
	return profiles;
}

Words profile_names()
{
	Words names;

	for (const Profile &profile : profiles)
		names.emplace_back(profile.name);
	return names;
}

const Profile &profile_named(const std::string &name)
{
	for (const Profile &profile : profiles)
		if (profile.name == name)
			return profile;
	throw UsageError("profile: '" + name + "' is not valid: use " +
			 alternatives(profile_names()));
}

} // namespace wirenic
