// SPDX-License-Identifier: GPL-2.0
// What "wirenic check --json" prints. The names of the members are ABI.
#pragma once

#include "report.hpp"

namespace wirenic {

std::string fault_json(const Fault &fault);
std::string check_json(const CheckReport &report);

} // namespace wirenic
