// SPDX-License-Identifier: GPL-2.0
#include "profile_file.hpp"

#include <algorithm>

namespace wirenic {
namespace {

// wirenic always has these, or they change nothing that a packet meets.
constexpr std::array harmless_features = {
	"tx-udp-fragmentation", "netns-local", "tx-lockless", "tx-nocache-copy", "busy-poll",
};

} // namespace

void ProfileFile::set(const std::string &pairs, Origin origin)
{
	for (auto [key, value] : parse_values(split(pairs))) {
		values[key] = value;
		origins[key] = origin;
	}
}

void ProfileFile::set_feature(const std::string &feature, bool on)
{
	std::vector<const Key *> keys = find_keys(feature);

	if (keys.size() == 1 && keys.front()->offload)
		set(feature + (on ? " on" : " off"), Origin::Read);
	else if (on && !std::ranges::count(harmless_features, feature))
		not_imitated.push_back(feature + " on");
}

ProfileFile ordinary_nic()
{
	ProfileFile profile;

	for (auto &[key, value] : profile.values) {
		profile.origins[key] = Origin::Assumed;
		if (key->offload)
			value = false;
	}
	profile.set("rx-csum unnecessary rx-align 14 rx-filter on tso-max-size 65536",
		    Origin::Assumed);
	return profile;
}

} // namespace wirenic
