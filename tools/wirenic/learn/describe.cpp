// SPDX-License-Identifier: GPL-2.0
// From what the kernel says of a NIC to a profile.
#include <algorithm>

#include "infer.hpp"
#include "tools/wirenic/profiles/profiles.hpp"

namespace wirenic {
namespace {

constexpr uint32_t usual_mtu = 1500;
// More than this many segments never fit in a packet of 64 KB at a usual MSS.
constexpr uint32_t ample_tso_segs = 128;

void assume(const Nic &nic, ProfileFile &profile)
{
	auto has = [&](const char *feature) { return std::ranges::count(nic.features, feature); };

	for (const Profile &known : all_profiles()) {
		if (!nic.driver.empty() && known.driver == nic.driver) {
			profile.values = known.values();
			return;
		}
	}
	if (!has("tx-udp_tnl-segmentation") && !has("tx-checksum-sctp"))
		profile.set("rx-csum-plain on", Origin::Assumed);
}

void set_limit(ProfileFile &profile, const std::string &name, uint32_t value, uint32_t min,
	       uint32_t max)
{
	uint32_t nearest = std::clamp(value, min, max);

	profile.set(name + " " + std::to_string(nearest), Origin::Read);
	if (nearest != value)
		profile.not_imitated.push_back(name + " " + std::to_string(value));
}

} // namespace

ProfileFile profile_of(const Nic &nic)
{
	const std::string driver = nic.driver.empty() ? "unknown" : nic.driver;
	ProfileFile profile = ordinary_nic();

	// Not the link's name, which may spell its address.
	profile.name = ("learnt-" + driver).substr(0, WIRENIC_PROFILE_LEN - 1);
	profile.summary = "a NIC of the driver " + driver + ", at MTU " + std::to_string(nic.mtu);
	profile.source = driver;
	assume(nic, profile);

	for (const Key &key : all_keys())
		if (key.offload)
			profile.set_feature(key.name, false);
	for (const std::string &feature : nic.features)
		profile.set_feature(feature, true);

	if (nic.tso_max_size)
		set_limit(profile, "tso-max-size", *nic.tso_max_size, WIRENIC_MIN_TSO_SIZE,
			  WIRENIC_MAX_TSO_SIZE);
	if (nic.copybreak)
		set_limit(profile, "rx-copybreak", *nic.copybreak, 0, WIRENIC_MAX_BYTES);
	if (nic.hardware_timestamps)
		profile.set(*nic.hardware_timestamps ? "ptp on" : "ptp off", Origin::Read);
	if (nic.tso_max_segs && *nic.tso_max_segs < ample_tso_segs)
		profile.not_imitated.push_back("tso_max_segs " + std::to_string(*nic.tso_max_segs));
	if (nic.mtu != usual_mtu)
		profile.not_imitated.push_back("mtu " + std::to_string(nic.mtu) +
					       ", which 'ip link set' gives a link");
	return profile;
}

} // namespace wirenic
