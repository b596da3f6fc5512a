// SPDX-License-Identifier: GPL-2.0
// From what the kernel says of a NIC to a profile.
#pragma once

#include "nic.hpp"
#include "tools/wirenic/profiles/profile_file.hpp"

namespace wirenic {

// What was read of the NIC, over what is assumed of its driver.
ProfileFile profile_of(const Nic &nic);

// The steps of that, for which the profile already has its assumptions and its offloads.
void describe_queues(const Nic &nic, ProfileFile &profile);
void describe_steering(const Nic &nic, ProfileFile &profile);
void describe_stamps(const Nic &nic, ProfileFile &profile);
void describe_xdp(const Nic &nic, ProfileFile &profile);

// Takes the nearest number that the setting allows, and lists any other as not imitated.
void read_number(ProfileFile &profile, const std::string &name, uint32_t number);
void read_switch(ProfileFile &profile, const std::string &name, bool on);
// Puts an operation into "lacks" or takes it out, unless the answer is unclear.
void read_operation(ProfileFile &profile, wirenic_lacks operation, Answer answer);
// The same for an operation that a driver can refuse, as it may do only because the link is down.
void read_refusable(const Nic &nic, ProfileFile &profile, wirenic_lacks operation, Answer answer);

} // namespace wirenic
