// SPDX-License-Identifier: GPL-2.0
// Running a command while the module follows skbs.
#pragma once

#include <functional>

#include "report.hpp"

namespace wirenic {

// Under these, the most mistakes leave a mark on an skb.
inline constexpr std::string_view revealing_settings =
	"rx-csum complete rx-layout split pad garbage gro on";

struct CheckOptions {
	// KEY VALUE pairs for new links, on top of the revealing settings.
	Words settings;
	Words command;
	// The command gets a wirenic for each veth that it asks for.
	bool as_veth = false;
	// The command's output then goes to standard error.
	bool json = false;
};

// Calls @run, which gives the command's status, unless the kernel cannot be probed. An Error of
// either goes into the report, and so does a signal that ends the run.
CheckReport check_during(const std::function<int()> &run);

// Throws only for bad usage.
CheckReport check(const CheckOptions &options);

} // namespace wirenic
