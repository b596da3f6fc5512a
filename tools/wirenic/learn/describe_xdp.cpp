// SPDX-License-Identifier: GPL-2.0
// What netdev's xdp-features show. A driver advertises what it can do at the moment, which can
// depend on an attached program, on merging and on the queues that are free.
#include <algorithm>

#include "describe.hpp"

namespace wirenic {
namespace {

using Xdp = Nic::Xdp;

void read_part(ProfileFile &profile, wirenic_xdp_lacks part, bool present)
{
	profile.set_members("xdp-lacks", part, !present, Origin::Read);
}

bool is_merging(const ProfileFile &profile)
{
	return profile.value("lro") || profile.value("rx-gro-hw");
}

bool is_short_of_queues(const Nic &nic)
{
	return std::ranges::any_of(std::array{nic.channels.combined, nic.channels.tx},
				   [](Nic::Count queues) { return 2 * queues.now > queues.max; });
}

// Whether an end with this profile would advertise nothing, in the state that the NIC is in.
bool would_hide(const Nic &nic, const ProfileFile &profile)
{
	return profile.value("xdp-hides") &&
	       ((profile.value("xdp-merging") == WIRENIC_XDP_MERGING_REFUSED &&
		 is_merging(profile)) ||
		(profile.value("xdp-half-queues") && is_short_of_queues(nic)));
}

// Returns whether the driver has native XDP, although it advertises none.
bool describe_silence(const Nic &nic, const Xdp &xdp, ProfileFile &profile)
{
	const bool has_cause = is_merging(profile) || is_short_of_queues(nic);

	if (nic.has_native_program) {
		read_part(profile, WIRENIC_XDP_LACKS_NATIVE, true);
		profile.cannot_imitate("XDP works, but is not advertised");
		return true;
	}
	if (would_hide(nic, profile))
		return true;
	// Only a driver that runs XDP has hints for it.
	if (has_cause && xdp.hints.value_or(0)) {
		profile.set(is_merging(profile) ? "xdp-hides on xdp-merging refused"
						: "xdp-hides on xdp-half-queues on",
			    Origin::Assumed);
		return true;
	}
	if (has_cause)
		profile.set_members("xdp-lacks", WIRENIC_XDP_LACKS_NATIVE, true, Origin::Assumed);
	else
		profile.set("xdp-lacks native", Origin::Read);
	return false;
}

void describe_target(const Nic &nic, const Xdp &xdp, ProfileFile &profile)
{
	if (xdp.actions & Xdp::Target) {
		read_part(profile, WIRENIC_XDP_LACKS_REDIRECT_FRAGS,
			  xdp.actions & Xdp::TargetFrags);
		if (!nic.has_native_program)
			read_switch(profile, "xdp-target-needs-prog", false);
		return;
	}
	// A link that is down takes no frames, whatever the driver's rule.
	profile.set("xdp-target-needs-prog on", nic.is_up ? Origin::Read : Origin::Assumed);
	if (nic.is_up && nic.has_native_program)
		profile.cannot_imitate("no frame can be redirected to it");
}

void describe_zero_copy(const Xdp &xdp, ProfileFile &profile)
{
	read_part(profile, WIRENIC_XDP_LACKS_ZERO_COPY, xdp.actions & Xdp::ZeroCopy);
	if (!(xdp.actions & Xdp::ZeroCopy))
		return;
	if (xdp.zero_copy_segs)
		read_number(profile, "xsk-max-segs", *xdp.zero_copy_segs);
	if (!xdp.tx_metadata)
		return;
	read_part(profile, WIRENIC_XDP_LACKS_XSK_CHECKSUM, *xdp.tx_metadata & Xdp::TxChecksum);
	read_part(profile, WIRENIC_XDP_LACKS_XSK_TIMESTAMP, *xdp.tx_metadata & Xdp::TxTimestamp);
	if (*xdp.tx_metadata & Xdp::TxLaunchTime)
		profile.cannot_imitate("a launch time in AF_XDP's metadata");
}

void describe_actions(const Nic &nic, const Xdp &xdp, ProfileFile &profile)
{
	read_part(profile, WIRENIC_XDP_LACKS_NATIVE, true);
	read_switch(profile, "xdp-single-buffer", !(xdp.actions & Xdp::Frags));
	if (would_hide(nic, profile))
		read_switch(profile, "xdp-hides", false);
	describe_target(nic, xdp, profile);
	describe_zero_copy(xdp, profile);
	if (!(xdp.actions & Xdp::Redirect))
		profile.cannot_imitate("XDP without XDP_REDIRECT");
}

} // namespace

void describe_xdp(const Nic &nic, ProfileFile &profile)
{
	if (!nic.xdp) {
		if (nic.has_native_program)
			read_part(profile, WIRENIC_XDP_LACKS_NATIVE, true);
		return;
	}

	const Xdp &xdp = *nic.xdp;

	if (xdp.actions & Xdp::HardwareOffload)
		profile.cannot_imitate("XDP in hardware");
	if (xdp.actions & Xdp::Basic)
		describe_actions(nic, xdp, profile);
	else if (!describe_silence(nic, xdp, profile))
		return;
	if (!xdp.hints)
		return;
	read_part(profile, WIRENIC_XDP_LACKS_HASH_HINT, *xdp.hints & Xdp::HashHint);
	read_part(profile, WIRENIC_XDP_LACKS_TIMESTAMP_HINT, *xdp.hints & Xdp::TimestampHint);
	read_part(profile, WIRENIC_XDP_LACKS_VLAN_HINT, *xdp.hints & Xdp::VlanHint);
}

} // namespace wirenic
