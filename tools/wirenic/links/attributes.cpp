// SPDX-License-Identifier: GPL-2.0
#include "attributes.hpp"

namespace wirenic {

void put_settings(netlink::Request &request, const Settings &settings)
{
	uint64_t offloads = 0;
	uint64_t mask = 0;

	for (auto [key, value] : settings.values) {
		if (!key->offload)
			request.put_u32(key->attribute, value);
		mask |= key->offload;
		offloads |= value ? key->offload : 0;
	}
	if (mask) {
		request.put_u64(IFLA_WIRENIC_OFFLOADS, offloads);
		request.put_u64(IFLA_WIRENIC_OFFLOADS_MASK, mask);
	}
	if (!settings.profile.empty())
		request.put_string(IFLA_WIRENIC_PROFILE, settings.profile);
}

Settings read_settings(const netlink::Attributes &data)
{
	Settings settings{{}, data.string(IFLA_WIRENIC_PROFILE)};

	for (const Key &key : all_keys()) {
		if (!data.has(key.attribute))
			continue;
		settings.values[&key] =
			key.offload ? (data.get<uint64_t>(key.attribute) & key.offload) != 0
				    : data.get<uint32_t>(key.attribute);
	}
	return settings;
}

} // namespace wirenic
