// SPDX-License-Identifier: GPL-2.0
#include "features.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

constexpr std::pair<const char *, const char *> other_names[] = {
	{"tx-ipip-segmentation", "tx-ipxip4-segmentation"},
	{"tx-sit-segmentation", "tx-ipxip4-segmentation"},
	{"udp-fragmentation-offload", "tx-udp-fragmentation"},
};

// What a group that is on stands for, where its members are not given.
constexpr const char *usual_members =
	"tx-scatter-gather on tx-checksum-ip-generic on tx-tcp-segmentation on "
	"tx-tcp6-segmentation on";

std::string kernel_name(const std::string &name)
{
	for (auto [other, own] : other_names)
		if (name == other)
			return own;
	return name;
}

bool is_group(const std::string &name)
{
	return find_keys(name).size() > 1;
}

bool any_on(const ProfileFile &profile, const std::string &group)
{
	return std::ranges::any_of(keys_named(group),
				   [&](const Key *key) { return profile.values.at(key); });
}

// Members that were read stay as they are.
void set_group(ProfileFile &profile, const std::string &group, bool on)
{
	const Values usual = parse_values(split(usual_members));
	bool wants_a_member = on && !any_on(profile, group);

	for (const Key *key : keys_named(group)) {
		if (!on)
			profile.origins[key] = Origin::Read;
		else if (wants_a_member && profile.origins[key] != Origin::Read)
			profile.values[key] = usual.contains(key);
	}
}

} // namespace

bool FeatureList::knows(const std::string &name)
{
	std::vector<const Key *> keys = find_keys(kernel_name(name));

	return kernel_name(name) != name || (!keys.empty() && keys.front()->offload);
}

void FeatureList::name_device(const std::string &device, size_t line)
{
	if (!device_.empty() && device != device_)
		throw TextError(line, excerpt(device) + " is a second device: keep only one");
	device_ = device;
}

void FeatureList::add(const std::string &name, bool on, size_t line)
{
	const Feature &first = features_.try_emplace(name, Feature{on, line}).first->second;

	if (first.on != on)
		throw TextError(line, name + " is " + (on ? "on" : "off") +
					      " here, but not on line " +
					      std::to_string(first.line) + ": keep only one");
}

// An offload whose line is missing stays changeable, as nothing shows that the NIC would refuse.
void FeatureList::read_fixed(ProfileFile &profile) const
{
	Value fixed = 0, changeable = 0;

	// The first versions of ethtool marked nothing, so lines without any mark prove nothing.
	if (std::ranges::none_of(features_, [](const auto &entry) { return entry.second.fixed; }))
		return;
	for (const auto &[name, feature] : features_) {
		// ethtool leaves a group unmarked even if all of its members are fixed.
		if (is_group(name) && !feature.fixed)
			continue;
		for (const Key *key : find_keys(kernel_name(name)))
			(feature.fixed ? fixed : changeable) |= key->offload;
	}
	// A member's own line overrules its group's, and of two old names either can change it.
	profile.read_fixed(fixed | changeable, fixed & ~changeable);
}

ProfileFile FeatureList::profile() const
{
	ProfileFile profile = ordinary_nic();

	profile.name = printable(device_);
	profile.summary = "the offloads from ethtool -k, on an ordinary NIC";
	// Two old features may have become one, which is on if either was.
	for (bool on : {false, true})
		for (const auto &[name, feature] : features_)
			if (feature.on == on && !is_group(name))
				profile.set_feature(kernel_name(name), on);
	for (const auto &[name, feature] : features_)
		if (is_group(name))
			set_group(profile, name, feature.on);
	// The kernel allows no TSO without these, so they were on even if grep has dropped them.
	if (any_on(profile, "tso")) {
		set_group(profile, "sg", true);
		set_group(profile, "tx", true);
	}
	read_fixed(profile);
	return profile;
}

} // namespace wirenic
