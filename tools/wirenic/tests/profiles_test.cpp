// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include <set>

#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

uint32_t value_in(const Values &values, const char *name)
{
	return values.at(keys_named(name).front());
}

TEST(Profiles, EachSetsEveryKeyOfANicAndNoFault)
{
	for (const Profile &profile : all_profiles()) {
		const std::string name = profile.name;
		Values values = profile.values();

		// Only a real NIC says whether ntuple is on.
		for (const Key &key : all_keys())
			EXPECT_EQ(values.contains(&key),
				  key.in_profiles || (profile.offloads &&
						      key.offload == WIRENIC_OFFLOAD(NTUPLE)))
				<< profile.name << key.name;
		EXPECT_FALSE(values.contains(keys_named("corrupt").front())) << profile.name;
		EXPECT_EQ(value_in(values, "lro"), name == "netvsc" || name.starts_with("vmxnet3"))
			<< name;
		EXPECT_EQ(!*profile.source, !*profile.kernel) << name;
		EXPECT_EQ(value_in(values, "tx-fault") || value_in(values, "rx-fault"),
			  profile.faulty);
		EXPECT_EQ(value_in(values, "rx-filter"), *profile.source || profile.faulty);
		EXPECT_FALSE(value_in(values, "tx-checksum-ip-generic") &&
			     value_in(values, "tx-checksum-ipv4"))
			<< profile.name;
		EXPECT_TRUE(!*profile.source || value_in(values, "gro")) << profile.name;
	}
}

TEST(Profiles, KeysRefineAProfileAndTakeItsNameAway)
{
	Settings refined = parse_settings(split("rx-layout mbuf profile gve"));

	EXPECT_EQ(join(to_words(differences(refined.values, profile_named("gve").values()))),
		  "rx-layout mbuf");
	EXPECT_EQ(refined.profile, "");
	EXPECT_EQ(parse_settings(split("profile gve seed 7 gro on")).profile, "gve");
}

// Each value of a choice or a switch, and of a number only whether it is at its default.
std::set<std::string> behaviours_of(const Words &profiles)
{
	std::set<std::string> all;

	for (const std::string &name : profiles) {
		for (auto [key, value] : profile_named(name).values()) {
			bool is_number = key->kind == Key::Kind::Number;

			// highdma concerns only machines with high memory.
			if (key->is_quirk || key == &key_named("highdma"))
				continue;
			all.insert(key->name + (" " + (is_number && value != key->initial
							       ? "set"
							       : key->format(value))));
		}
	}
	return all;
}

TEST(Profiles, TheQuickOnesHaveEveryBehaviourAndNoneIsSpare)
{
	std::set<std::string> all = behaviours_of(sound_profile_names());

	// The search for a cause starts from settings that have this, as veth does.
	all.erase("pad off");
	EXPECT_EQ(behaviours_of(quick_profile_names()), all);
	for (const std::string &name : quick_profile_names()) {
		Words fewer = quick_profile_names();

		std::erase(fewer, name);
		EXPECT_NE(behaviours_of(fewer), all) << name;
	}
}

} // namespace
} // namespace wirenic
