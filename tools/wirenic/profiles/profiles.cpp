// SPDX-License-Identifier: GPL-2.0
#include "profiles.hpp"

#include "nics.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

std::string every_offload_off()
{
	Words words;

	for (const Key &key : all_keys())
		if (key.offload & WIRENIC_OFFLOADS_USUAL)
			words.push_back(key.name + std::string(" off"));
	return join(words);
}

std::vector<Profile> list_profiles()
{
	std::vector<Profile> profiles{
		{
			.name = "default",
			.summary = "a new link: transmit offloads on, no coalescing",
		},
		{
			.name = "no-offload",
			.summary = "the stack does all the work",
			.settings = "rx-csum none " + every_offload_off(),
		},
	};

	for (const auto &nics : {intel_nics(), other_nics(), virtual_nics()})
		profiles.insert(profiles.end(), nics.begin(), nics.end());
	profiles.push_back({
		// Software GRO is off, because it pulls headers into the linear part.
		.name = "worst-case",
		.summary = "all that a driver may do and veth does not, at once",
		.settings = "rx-csum complete rx-layout paged rx-chunk 61 rx-align 62 pad garbage "
			    "tx-max-frags 2 tx-min-mss 536 tso-max-size 16384 tx-gso-partial on "
			    "rx-vlan-filter on rx-vlan-stag-filter on rx-gro-hw on",
	});
	return profiles;
}

Value offloads_named(const char *names)
{
	return key_named("fixed-offloads").parse(*names ? join(split(names), ",") : "none");
}

} // namespace

Values Profile::values() const
{
	Values result = overlaid(profile_defaults(), parse_values(split(settings)));

	if (!offloads)
		return result;

	// register_netdevice() turns GRO on, and offers the stack's other features and mangleid.
	const Value on = offloads_named(offloads) | WIRENIC_OFFLOAD(GRO);
	Value offered = on | offloads_named(optional_offloads) | WIRENIC_OFFLOADS_STACK;

	if (offered & WIRENIC_OFFLOAD(TSO))
		offered |= WIRENIC_OFFLOAD(TSO_MANGLEID);
	for (const Key &key : all_keys())
		if (key.offload & ~WIRENIC_OFFLOADS_STACK)
			result[&key] = (on & key.offload) != 0;
	result[&key_named("fixed-offloads")] =
		(WIRENIC_OFFLOADS_ALL & ~offered) | offloads_named(fixed_offloads);
	return result;
}

std::span<const Profile> all_profiles()
{
	static const std::vector<Profile> profiles = list_profiles();

	return profiles;
}

Words profile_names()
{
	Words names;

	for (const Profile &profile : all_profiles())
		names.emplace_back(profile.name);
	return names;
}

Words sound_profile_names()
{
	Words names = profile_names();

	std::erase_if(names, [](const std::string &name) { return profile_named(name).faulty; });
	return names;
}

Words quick_profile_names()
{
	return {"no-offload", "ixgbe", "bnxt", "gve-gqi", "netvsc", "worst-case"};
}

const Profile &profile_named(const std::string &name)
{
	for (const Profile &profile : all_profiles())
		if (profile.name == name)
			return profile;
	throw UsageError("profile: '" + name + "' is not valid: use " +
			 alternatives(profile_names()));
}

} // namespace wirenic
