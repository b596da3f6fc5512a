// SPDX-License-Identifier: GPL-2.0
// What ethtool -l and -g show.
#include <algorithm>

#include "describe.hpp"

namespace wirenic {
namespace {

void describe_channels(const Nic::Channels &channels, ProfileFile &profile)
{
	const auto &[answer, combined, rx, tx, other] = channels;
	const bool separate = !combined.max || (!combined.now && rx.now);
	const Nic::Count queues =
		separate ? Nic::Count{std::max(rx.now, tx.now), std::max(rx.max, tx.max)}
			 : combined;

	if (!queues.max)
		return;
	profile.set(separate ? "channel-kind separate" : "channel-kind combined", Origin::Read);
	read_number(profile, "max-queues", queues.max);
	read_switch(profile, "other-channel", other.max);
	// A driver may have no queues while its link is down.
	if (queues.now)
		read_switch(profile, "all-queues", queues.now >= queues.max);

	if (queues.now > 1 && queues.now < queues.max)
		profile.cannot_imitate(std::to_string(queues.now) +
				       " queues in use, which 'ethtool -L' gives a link");
	if (separate && rx.max != tx.max)
		profile.cannot_imitate("at most " + std::to_string(rx.max) + " rx and " +
				       std::to_string(tx.max) + " tx channels");
	if (combined.max && (rx.max || tx.max))
		profile.cannot_imitate("both combined and separate channels");
	if (other.max > 1)
		profile.cannot_imitate(counted(other.max, "other channel"));
}

// A driver may report 0 for a ring that it has not allocated yet.
void describe_ring(const std::string &ring, Nic::Count size, ProfileFile &profile)
{
	if (size.max)
		read_number(profile, ring + "-max", size.max);
	if (!size.now)
		return;
	read_number(profile, ring + "-default", size.now);
	if (size.now < profile.value(ring + "-min"))
		profile.set(ring + "-min " + std::to_string(size.now), Origin::Assumed);
}

void describe_data_split(std::optional<bool> data_split, ProfileFile &profile)
{
	// Nearly all drivers that are silent lack it, but one that has it may be silent until the
	// user has chosen.
	profile.set_members("lacks", WIRENIC_LACKS_DATA_SPLIT, !data_split,
			    data_split ? Origin::Read : Origin::Assumed);
	if (data_split == true)
		profile.set("rx-layout split", Origin::Read);
	else if (data_split == false && profile.value("rx-layout") == WIRENIC_RX_LAYOUT_SPLIT)
		profile.set("rx-layout linear rx-linear 0", Origin::Assumed);
}

} // namespace

void describe_queues(const Nic &nic, ProfileFile &profile)
{
	read_operation(profile, WIRENIC_LACKS_CHANNELS, nic.channels.answer);
	if (nic.channels.answer == Answer::Given)
		describe_channels(nic.channels, profile);
	else if (nic.allocated_queues == 1)
		read_number(profile, "max-queues", 1);

	read_operation(profile, WIRENIC_LACKS_RINGS, nic.rings.answer);
	if (nic.rings.answer != Answer::Given)
		return;
	describe_ring("rx-ring", nic.rings.rx, profile);
	describe_ring("tx-ring", nic.rings.tx, profile);
	describe_data_split(nic.rings.data_split, profile);
	if (nic.rings.has_mini_or_jumbo)
		profile.cannot_imitate("the rings rx-mini and rx-jumbo");
}

} // namespace wirenic
