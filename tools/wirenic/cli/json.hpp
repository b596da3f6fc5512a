// SPDX-License-Identifier: GPL-2.0
// What --json prints for links, profiles and captures. The names of the members are ABI.
#pragma once

#include "tools/wirenic/capture/totals.hpp"
#include "tools/wirenic/links/link.hpp"
#include "tools/wirenic/profiles/profile_file.hpp"

namespace wirenic {

std::string links_json(std::span<const LinkState> links);
std::string profiles_json(std::span<const ProfileFile> profiles);
std::string segment_json(const SegmentTotals &totals);

} // namespace wirenic
