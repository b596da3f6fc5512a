// SPDX-License-Identifier: GPL-2.0
// The actions of the stress helper. main.cpp lists their arguments.
#pragma once

#include "selftests/helper/helper.hpp"

using Arguments = std::span<const std::string>;

void send_malformed(Arguments arguments, Report &report);
void flood(Arguments arguments, Report &report);
void rewrite_in_flight(Arguments arguments, Report &report);
void fail_each_allocation(Arguments arguments, Report &report);
