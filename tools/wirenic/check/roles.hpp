// SPDX-License-Identifier: GPL-2.0
// What the check knows of the kernel's functions by their names.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "driver/uapi/wirenic_check.h"

namespace wirenic {

// Without what the compiler adds to the name of a specialized copy, such as ".isra.0".
std::string_view source_name(std::string_view symbol);

// For a function of the kernel itself. A helper does as it is told, so its caller is to blame.
bool is_helper(std::string_view name);

// Nothing is inspected there, so a probe would only cost time, for every frame.
bool is_inside_gro(std::string_view name);

// For a function of the kernel itself that has a role beyond being a helper. It has no address.
std::optional<wirenic_check_function> function_with_role(std::string_view symbol);

bool runs_hooks(std::string_view symbol);

using Names = std::set<std::string, std::less<>>;

// One without which skbs would be missed, or read after they are freed. Empty if all were found.
std::string_view missing_role(const Names &found);

} // namespace wirenic
