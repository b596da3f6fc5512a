// SPDX-License-Identifier: GPL-2.0
#include "describe.hpp"

#include <algorithm>

#include "gso/gso.h"
#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {
namespace {

constexpr uint32_t usual_mtu = 1500;
constexpr uint32_t legacy_tso_size = 65536;

bool offers(const Nic &nic, const char *feature)
{
	return std::ranges::count(nic.features, feature) ||
	       std::ranges::count(nic.changeable_features, feature);
}

// Of gve's two queue formats, only DQO has BIG TCP, merging or interrupt coalescing. Which of
// them it shows depends on the kernel.
bool is_gve_gqi(const Nic &nic)
{
	return nic.driver == "gve" && nic.tso_max_size.value_or(0) <= legacy_tso_size &&
	       !offers(nic, "rx-gro-hw") && !offers(nic, "rx-lro") && nic.coalesce != Answer::Given;
}

const Profile *built_in_for(const Nic &nic)
{
	if (is_gve_gqi(nic))
		return &profile_named("gve-gqi");
	for (const Profile &known : all_profiles())
		if (!nic.driver.empty() && known.driver == nic.driver)
			return &known;
	return nullptr;
}

void assume_of_any_driver(const Nic &nic, ProfileFile &profile)
{
	auto has = [&](const char *feature) { return std::ranges::count(nic.features, feature); };

	profile.set("tx-mpls off max-rss-contexts 0 xdp-wire-csum on", Origin::Assumed);
	if (!has("tx-udp_tnl-segmentation") && !has("tx-checksum-sctp"))
		profile.set("rx-csum-plain on", Origin::Assumed);
}

// A feature that the kernel does not know is off, and cannot be turned on.
void describe_features(const Nic &nic, ProfileFile &profile)
{
	Value fixed = WIRENIC_OFFLOADS_ALL;

	for (const Key &key : all_keys())
		if (key.offload)
			profile.set_feature(key.name, false);
	for (const std::string &feature : nic.features)
		profile.set_feature(feature, true);
	for (const std::string &feature : nic.changeable_features)
		for (const Key *key : find_keys(feature))
			fixed &= ~key->offload;
	profile.read_fixed(WIRENIC_OFFLOADS_ALL, fixed);
}

// Some drivers show the largest MTU of the attached program in place of their own.
void describe_max_mtu(const Nic &nic, uint32_t max_mtu, bool is_known, ProfileFile &profile)
{
	const bool may_be_capped = nic.has_native_program && max_mtu <= WIRENIC_MAX_XDP_MTU;

	if (may_be_capped && profile.value("xdp-mtu-change") == WIRENIC_XDP_MTU_CAPPED) {
		read_number(profile, "xdp-max-mtu", max_mtu);
		return;
	}
	// The kernel takes 0 for no limit.
	read_number(profile, "max-mtu", max_mtu ? max_mtu : WIRENIC_MAX_BYTES);
	if (may_be_capped && !is_known)
		profile.origins[&key_named("max-mtu")] = Origin::Assumed;
}

void describe_sizes(const Nic &nic, bool is_known, ProfileFile &profile)
{
	if (nic.min_mtu)
		read_number(profile, "min-mtu", *nic.min_mtu);
	if (nic.max_mtu)
		describe_max_mtu(nic, *nic.max_mtu, is_known, profile);
	if (nic.mtu != usual_mtu)
		profile.cannot_imitate("mtu " + std::to_string(nic.mtu) +
				       ", which 'ip link set' gives a link");
	if (nic.tso_max_size)
		read_number(profile, "tso-max-size", *nic.tso_max_size);
	// wirenic itself cuts no more frames than that from a packet.
	if (nic.tso_max_segs)
		read_number(profile, "tso-max-segs",
			    *nic.tso_max_segs < GSO_LIMIT_FRAMES ? *nic.tso_max_segs : 0);
	if (nic.copybreak_tunable == Answer::Given)
		read_number(profile, "rx-copybreak", nic.copybreak);
}

} // namespace

void read_number(ProfileFile &profile, const std::string &name, uint32_t number)
{
	const Key &key = key_named(name);
	uint32_t nearest = !number && key.zero ? 0 : std::clamp(number, key.min, key.max);

	profile.set(name + " " + std::to_string(nearest), Origin::Read);
	if (nearest != number)
		profile.cannot_imitate(name + " " + std::to_string(number));
}

void read_switch(ProfileFile &profile, const std::string &name, bool on)
{
	profile.set(name + (on ? " on" : " off"), Origin::Read);
}

void read_operation(ProfileFile &profile, wirenic_lacks operation, Answer answer)
{
	if (answer != Answer::Unclear)
		profile.set_members("lacks", operation, answer == Answer::Unsupported,
				    Origin::Read);
}

void read_refusable(const Nic &nic, ProfileFile &profile, wirenic_lacks operation, Answer answer)
{
	if (answer == Answer::Unsupported && !nic.is_up)
		profile.set_members("lacks", operation, true, Origin::Assumed);
	else
		read_operation(profile, operation, answer);
}

ProfileFile profile_of(const Nic &nic)
{
	const std::string driver = nic.driver.empty() ? "unknown" : nic.driver;
	const Profile *known = built_in_for(nic);
	ProfileFile profile = ordinary_nic();

	// Not the link's name, which may spell its address.
	profile.name = ("learnt-" + driver).substr(0, WIRENIC_PROFILE_LEN - 1);
	profile.summary = "a NIC of the driver " + driver + ", at MTU " + std::to_string(nic.mtu);
	profile.source = driver;
	if (known) {
		profile.values = known->values();
		profile.not_imitated = known->not_imitated;
	} else {
		assume_of_any_driver(nic, profile);
	}

	describe_features(nic, profile);
	describe_sizes(nic, known, profile);
	read_operation(profile, WIRENIC_LACKS_PAUSE, nic.pause);
	read_operation(profile, WIRENIC_LACKS_SELF_TEST, nic.self_test);
	read_refusable(nic, profile, WIRENIC_LACKS_COALESCE, nic.coalesce);
	read_refusable(nic, profile, WIRENIC_LACKS_COPYBREAK, nic.copybreak_tunable);
	describe_queues(nic, profile);
	describe_steering(nic, profile);
	describe_stamps(nic, profile);
	describe_xdp(nic, profile);
	return profile;
}

} // namespace wirenic
