// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "netlink.hpp"

namespace wirenic {

// A socket for the module's generic netlink family.
class Family {
public:
	explicit Family(const std::string &netns = {});

	netlink::Request request(uint8_t command) const;
	netlink::Socket &socket() { return socket_; }

	static uint8_t command_of(const nlmsghdr *message);
	static netlink::Attributes attributes_of(const nlmsghdr *message);

private:
	netlink::Socket socket_;
	uint16_t id_ = 0;
};

} // namespace wirenic
