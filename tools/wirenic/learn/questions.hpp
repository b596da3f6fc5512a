// SPDX-License-Identifier: GPL-2.0
// The kernel's interfaces that read_nic() asks. No question needs privilege or changes the link.
#pragma once

#include "nic.hpp"
#include "tools/wirenic/plumbing/netlink.hpp"

namespace wirenic {

// For 0 or an errno.
Answer answer_of(int error);

template <typename T>
std::optional<T> if_present(const netlink::Attributes &attributes, uint16_t type)
{
	return attributes.has(type) ? std::optional(attributes.get<T>(type)) : std::nullopt;
}

// The features, channels, rings, coalescing and flow control.
void ask_ethtool_netlink(Nic &nic);
// What older kernels do not carry over netlink. Any socket of the link's namespace will do.
void ask_ethtool_ioctl(int socket, const std::string &name, Nic &nic);

} // namespace wirenic
