// SPDX-License-Identifier: GPL-2.0
// All that --json prints. The names of the members are ABI.
#pragma once

#include "tools/wirenic/capture/totals.hpp"
#include "tools/wirenic/check/report.hpp"
#include "tools/wirenic/links/link.hpp"
#include "tools/wirenic/profiles/profile_file.hpp"
#include "tools/wirenic/sweep/sweep.hpp"

namespace wirenic {

std::string check_json(const CheckReport &report);
std::string links_json(std::span<const LinkState> links);
std::string profiles_json(std::span<const ProfileFile> profiles);
std::string segment_json(const SegmentTotals &totals);
std::string sweep_json(const SweepReport &report);

} // namespace wirenic
