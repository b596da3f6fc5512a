// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <functional>

#include "changes.hpp"

namespace wirenic {

// Delta debugging. Given changes that fail together, where no change at all
// passes, returns some that still fail and that pass if any one is left out.
Changes narrow(const Changes &changes, const std::function<bool(const Changes &)> &fails);

// If one of the changes fails alone, finds it in the fewest runs. If not, the result is arbitrary.
Change bisect(const Changes &changes, const std::function<bool(const Changes &)> &fails);

} // namespace wirenic
