// SPDX-License-Identifier: GPL-2.0
#include "attributes.hpp"

#include <algorithm>

namespace wirenic {
namespace {

bool is_nested(const Key &key)
{
	return key.attribute >= WIRENIC_FIRST_QUIRK;
}

void put_numbers(netlink::Request &request, const Values &values, bool nested)
{
	for (auto [key, value] : values) {
		if (key->offload || is_nested(*key) != nested)
			continue;
		if (key->is_wide())
			request.put_u64(key->attribute, value);
		else
			request.put_u32(key->attribute, value);
	}
}

} // namespace

void put_settings(netlink::Request &request, const Settings &settings)
{
	Values numbers = settings.values;
	uint64_t offloads = 0;
	uint64_t mask = 0;

	// A profile's values would not fit into one of ip's requests, so its defaults are left out.
	if (std::ranges::all_of(all_keys(), [&](const Key &key) {
		    return !key.in_profiles || numbers.contains(&key);
	    })) {
		request.put_flag(IFLA_WIRENIC_DEFAULTS);
		numbers = differences(numbers, profile_defaults());
	}
	put_numbers(request, numbers, false);
	request.nest(IFLA_WIRENIC_QUIRKS, [&] { put_numbers(request, numbers, true); });

	for (auto [key, value] : settings.values) {
		mask |= key->offload;
		offloads |= value ? key->offload : 0;
	}
	if (mask) {
		request.put_u64(IFLA_WIRENIC_OFFLOADS, offloads);
		request.put_u64(IFLA_WIRENIC_OFFLOADS_MASK, mask);
	}
	if (!settings.profile.empty())
		request.put_string(IFLA_WIRENIC_PROFILE, settings.profile);
	if (settings.based_on)
		request.put_string(IFLA_WIRENIC_BASED_ON, *settings.based_on);
}

Settings read_settings(const netlink::Attributes &data)
{
	Settings settings{
		{}, data.string(IFLA_WIRENIC_PROFILE), data.string(IFLA_WIRENIC_BASED_ON)};
	const netlink::Attributes quirks = data.nested(IFLA_WIRENIC_QUIRKS);

	for (const Key &key : all_keys()) {
		const netlink::Attributes &level = is_nested(key) ? quirks : data;
		const uint16_t type = key.attribute;

		if (!level.has(type))
			continue;
		if (key.offload)
			settings.values[&key] = (level.get<uint64_t>(type) & key.offload) != 0;
		else
			settings.values[&key] = key.is_wide() ? level.get<uint64_t>(type)
							      : level.get<uint32_t>(type);
	}
	return settings;
}

} // namespace wirenic
