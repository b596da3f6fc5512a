// SPDX-License-Identifier: GPL-2.0
// Settings that the state of a link forbids. A link always gives the same answer, so finding
// them takes neither statistics nor a run of the command.
#pragma once

#include "diagnose.hpp"

namespace wirenic {

// Offers the values to the links in the name of a profile. It fails only if they are refused.
using Offer = std::function<Outcome(const Values &, const std::string &based_on)>;

// For profiles that have been tried. @originals are the settings that each link came with.
Premises explain_refusals(const std::vector<Run> &runs, const std::vector<Values> &originals,
			  const Offer &offer);

} // namespace wirenic
