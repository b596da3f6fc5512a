// SPDX-License-Identifier: GPL-2.0
// The settings that every new link starts with, in any namespace.
#pragma once

#include "link.hpp"

namespace wirenic {

// The kernel drops the template when the socket closes, however the process ends.
class LinkTemplate {
public:
	// Throws if another program holds the template.
	void set(const Settings &settings);

	// Running totals of the module, over the links that are gone too.
	uint64_t links_created();
	Violations violations();

	netlink::Family &family() { return family_; }

private:
	netlink::Family family_ = open_module();
};

} // namespace wirenic
