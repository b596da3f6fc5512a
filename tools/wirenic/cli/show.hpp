// SPDX-License-Identifier: GPL-2.0
// Links and profiles as text for people.
#pragma once

#include "tools/wirenic/links/link.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {

std::string link_text(const LinkState &link);
std::string profiles_text();
std::string profile_text(const ProfileFile &profile);

} // namespace wirenic
