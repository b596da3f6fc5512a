// SPDX-License-Identifier: GPL-2.0
// From the word after "profile" to a built-in profile or a file.
#pragma once

#include "profile_file.hpp"
#include "profiles.hpp"

namespace wirenic {

inline constexpr size_t max_profile_bytes = size_t{256} * 1024;

// Either kind of file, however it was saved. Throws TextError.
ProfileFile parse_profile(std::string_view bytes);

// The names of the files in the directories of profiles, with their paths.
std::map<std::string, std::string> installed_profiles();
// A built-in name, else a path or "-", else an installed name.
ProfileFile find_profile(const std::string &word);
// Its values, after a word on standard error about where they fall short.
Values profile_to_apply(const std::string &word);

// KEY VALUE pairs and "profile WORD", which the other keys refine wherever it stands.
Settings parse_settings(const Words &words);

} // namespace wirenic
