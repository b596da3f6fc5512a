// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

namespace wirenic {

// Every key with its values, for the command and the plugin. Bash completion reads this too.
std::string keys_text();

} // namespace wirenic
