// SPDX-License-Identifier: GPL-2.0
// Choosing the running kernel's functions that can reach an skb.
#pragma once

#include <vector>

#include "driver/uapi/wirenic_check.h"

namespace wirenic {

// Throws an Error if the kernel does not give their types or their addresses.
std::vector<wirenic_check_function> functions_to_probe();

} // namespace wirenic
