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
		members_read.erase(key);
	}
}

void ProfileFile::set_members(const std::string &set, Value members, bool present, Origin origin)
{
	const Key *key = &key_named(set);
	const Value all = key->is_wide() ? WIRENIC_OFFLOADS_ALL : key->max;
	Value read = origins.at(key) == Origin::Read ? all : members_read[key];

	values[key] = present ? values[key] | members : values[key] & ~members;
	read = origin == Origin::Read ? read | members : read & ~members;
	origins[key] = read == all ? Origin::Read : Origin::Assumed;
	if (read && read != all)
		members_read[key] = read;
	else
		members_read.erase(key);
}

void ProfileFile::set_feature(const std::string &feature, bool on)
{
	std::vector<const Key *> keys = find_keys(feature);

	if (keys.size() == 1 && keys.front()->offload)
		set(feature + (on ? " on" : " off"), Origin::Read);
	else if (on && !std::ranges::count(harmless_features, feature))
		cannot_imitate(feature + " on");
}

void ProfileFile::read_fixed(Value asked, Value fixed)
{
	set_members("fixed-offloads", asked & fixed, true, Origin::Read);
	set_members("fixed-offloads", asked & ~fixed, false, Origin::Read);
	// The driver always lets merging be turned off.
	for (const std::string merging : {"lro", "rx-gro-hw"})
		if (value(merging) && asked & fixed & key_named(merging).offload)
			cannot_imitate(merging + " on [fixed]");
}

void ProfileFile::cannot_imitate(const std::string &what)
{
	if (!std::ranges::count(not_imitated, what))
		not_imitated.push_back(what);
}

ProfileFile ordinary_nic()
{
	ProfileFile profile;

	for (auto &[key, value] : profile.values) {
		profile.origins[key] = Origin::Assumed;
		if (key->offload)
			value = false;
	}
	// Release 0.3.0 had the last two on under every profile, and a paste that lacks them must
	// keep its meaning.
	profile.set("rx-csum unnecessary rx-align 14 rx-filter on tso-max-size 65536 "
		    "highdma on rx-udp_tunnel-port-offload on",
		    Origin::Assumed);
	return profile;
}

} // namespace wirenic
