// SPDX-License-Identifier: GPL-2.0
// What ethtool -n and -x show.
#include <linux/ethtool.h>

#include <algorithm>
#include <bit>

#include "describe.hpp"

namespace wirenic {
namespace {

constexpr uint32_t least_rss_entries = 64, most_rss_entries = 512;

void describe_rules(const Nic &nic, ProfileFile &profile)
{
	read_refusable(nic, profile, WIRENIC_LACKS_RULES, nic.rules.answer);
	if (nic.rules.answer != Answer::Given)
		return;
	if (nic.rules.locations)
		read_number(profile, "max-rules", nic.rules.locations);
	profile.set_members("rule-lacks", WIRENIC_RULE_ANY_LOCATION, !nic.rules.chooses_location,
			    Origin::Read);
	// If the driver chooses no location, the user has to.
	if (!nic.rules.chooses_location)
		profile.set_members("rule-lacks", WIRENIC_RULE_LOCATION, false, Origin::Assumed);
}

void describe_rss_table(uint32_t entries, ProfileFile &profile)
{
	uint32_t nearest = std::bit_ceil(std::clamp(entries, least_rss_entries, most_rss_entries));

	profile.set("rss-entries " + std::to_string(nearest), Origin::Read);
	if (nearest != entries)
		profile.cannot_imitate("rss-entries " + std::to_string(entries));
}

// A size of 0 proves nothing while the link is down: vmxnet3 has no table until it is up.
void read_rss_part(const Nic &nic, ProfileFile &profile, wirenic_lacks part, uint32_t size)
{
	if (size || nic.is_up)
		profile.set_members("lacks", part, !size, Origin::Read);
	else if (profile.value("lacks") & WIRENIC_LACKS_RSS)
		profile.set_members("lacks", part, true, Origin::Assumed);
}

void describe_rss(const Nic &nic, ProfileFile &profile)
{
	const auto &[answer, entries, key_size] = nic.rss;

	if (answer == Answer::Given) {
		read_rss_part(nic, profile, WIRENIC_LACKS_RSS_TABLE, entries);
		read_rss_part(nic, profile, WIRENIC_LACKS_RSS_KEY, key_size);
		if (entries)
			describe_rss_table(entries, profile);
		if (key_size)
			read_number(profile, "rss-key-size", key_size);
	}
	read_refusable(nic, profile, WIRENIC_LACKS_RSS, answer);
}

void describe_hash_fields(const Nic &nic, ProfileFile &profile)
{
	const auto &[answer, udp4, udp6] = nic.hash_fields;
	constexpr uint64_t ports = RXH_L4_B_0_1 | RXH_L4_B_2_3;

	read_refusable(nic, profile, WIRENIC_LACKS_HASH_FIELDS, answer);
	// e1000e reports no field at all while its hashing is not set up.
	if (!udp4)
		return;
	read_switch(profile, "rss-udp-addresses", !(udp4 & ports));
	if (udp6 && (udp4 ^ udp6) & ports)
		profile.cannot_imitate("UDP's ports are hashed for only one version of IP");
}

} // namespace

void describe_steering(const Nic &nic, ProfileFile &profile)
{
	describe_rules(nic, profile);
	describe_rss(nic, profile);
	describe_hash_fields(nic, profile);
}

} // namespace wirenic
