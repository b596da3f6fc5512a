// SPDX-License-Identifier: GPL-2.0
// Having the module follow skbs.
#pragma once

#include "driver/uapi/wirenic_check.h"
#include "tools/wirenic/plumbing/netlink.hpp"

namespace wirenic {

struct Observations {
	wirenic_check_totals totals;
	std::vector<wirenic_finding> findings;
};

// While it exists. The kernel removes the probes when the socket closes, however the process ends.
class Probes {
public:
	// Throws an Error that names what the kernel or the user lacks.
	Probes();

	Observations stop();

private:
	netlink::Family family_;
	// While it is open the kernel counts the runs of each BPF program.
	Fd program_statistics_;
};

} // namespace wirenic
