// SPDX-License-Identifier: GPL-2.0
// The module's generic netlink family, for what is not a link's attribute.
#pragma once

#include "driver/uapi/wirenic.h"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {

inline netlink::Family open_module(const std::string &netns = {})
{
	netlink::Socket socket = socket_in_netns(netns, NETLINK_GENERIC);

	try {
		return {std::move(socket), WIRENIC_KIND, WIRENIC_GENL_VERSION};
	} catch (const SystemError &error) {
		if (error.code == ENOENT)
			throw Error("the wirenic module is neither loaded nor installed");
		throw;
	}
}

} // namespace wirenic
