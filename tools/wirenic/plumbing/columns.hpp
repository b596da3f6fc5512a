// SPDX-License-Identifier: GPL-2.0
// Indented lines of a name and its value.
#pragma once

#include "text.hpp"

namespace wirenic {

std::string row(std::string name, const std::string &value);
// As many lines as the words need; "none" if there is no word.
std::string wrapped_row(const std::string &name, const Words &words);
// The same for a set, which is written with commas.
std::string wrapped_set(const std::string &name, Words members);

} // namespace wirenic
