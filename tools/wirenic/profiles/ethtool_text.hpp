// SPDX-License-Identifier: GPL-2.0
// The output of "ethtool -k", as people paste it into bug reports.
#pragma once

#include "profile_file.hpp"

namespace wirenic {

// Text before and after the features is skipped. Throws TextError.
ProfileFile parse_ethtool_text(std::string_view text);

} // namespace wirenic
