// SPDX-License-Identifier: GPL-2.0
// The module's part in a sweep.
#pragma once

#include "coverage.hpp"
#include "driver/uapi/wirenic_sweep.h"
#include "tools/wirenic/links/link.hpp"

namespace wirenic {

// It lasts as long as the socket. If that holds the template, it has the links that get it.
class Session {
public:
	Session(netlink::Family &family, bool keep_frames);

	// Throws if another sweep has the link or its peer.
	void add(const Link &link);
	// From now on, what this process's descendants do is the run.
	void next_run();

	// Running totals over the sweep's ends, also those that are gone.
	Counters counters();
	// By name.
	std::vector<wirenic_run_link> links();
	std::vector<wirenic_kept_frame> frames();

private:
	template <typename Item>
	std::vector<Item> dump(uint8_t command, const std::string &what);

	netlink::Family &family_;
};

} // namespace wirenic
