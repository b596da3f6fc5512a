// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "report.hpp"

namespace wirenic {

// The report of the whole sweep. Throws unless these are all the shards of one sweep, each once.
SweepReport merge_shards(std::vector<SweepReport> shards);

} // namespace wirenic
