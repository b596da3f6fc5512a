// SPDX-License-Identifier: GPL-2.0
// What ethtool -T shows.
#include <linux/net_tstamp.h>

#include "describe.hpp"

namespace wirenic {
namespace {

void describe_filters(uint32_t filters, ProfileFile &profile)
{
	const Key &key = key_named("stamp-filters");

	// What the built-in profile grants and refuses is true only of a NIC with its filters.
	if (filters != profile.value(key.name))
		profile.set("stamp-grants none stamp-refuses none", Origin::Assumed);
	profile.set("stamp-filters " + key.format(filters & key.max), Origin::Read);
	if (filters & ~key.max)
		profile.cannot_imitate("timestamp filters that are newer than ntp-all");
}

} // namespace

void describe_stamps(const Nic &nic, ProfileFile &profile)
{
	if (!nic.stamps)
		return;

	const auto &[flags, tx_types, rx_filters, has_clock] = *nic.stamps;
	// A set of filters has no bit for HWTSTAMP_FILTER_NONE.
	const uint32_t filters = rx_filters >> 1;
	const bool stamps_tx = tx_types & 1U << HWTSTAMP_TX_ON;

	profile.set_members("lacks", WIRENIC_LACKS_TX_SW_STAMPS,
			    !(flags & SOF_TIMESTAMPING_TX_SOFTWARE), Origin::Read);
	read_switch(profile, "ptp", stamps_tx || filters);
	if (!stamps_tx && !filters) {
		if (has_clock)
			profile.cannot_imitate("a PTP clock without timestamps");
		return;
	}
	profile.set_members("lacks", WIRENIC_LACKS_TX_HW_STAMPS, !stamps_tx, Origin::Read);
	describe_filters(filters, profile);
	if (tx_types >> HWTSTAMP_TX_ONESTEP_SYNC)
		profile.cannot_imitate("one-step timestamps");
}

} // namespace wirenic
