// SPDX-License-Identifier: GPL-2.0
// Profiles as JSON. Users keep these files, so every version that was ever written must open.
#pragma once

#include "profile_file.hpp"

namespace wirenic {

inline constexpr uint32_t profile_format_version = 2;

// Keys that the file lacks have their defaults. Throws TextError.
ProfileFile parse_profile_json(std::string_view text);
std::string profile_json(const ProfileFile &profile);

} // namespace wirenic
