// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>
#include <string>

#include "fd.hpp"
#include "netlink.hpp"

namespace wirenic {

inline constexpr const char *own_netns = "/proc/self/ns/net";

// A name from "ip netns", a process ID or a path.
Fd open_netns(const std::string &name);
// The number by which the kernel tells namespaces apart; 0 if there is no such file.
uint32_t inode_of(const std::string &path);
// A path to the namespace that has this number, if it has a name or a process.
std::optional<std::string> netns_with_inode(uint32_t inode);
// How a user can find it.
std::string describe_netns(uint32_t inode);
// A name for the namespace that has this ID in the socket's, if it has one that can be opened.
std::optional<std::string> find_netns(netlink::Socket &route, int32_t id);
// An empty name is the caller's own namespace.
netlink::Socket socket_in_netns(const std::string &name, int protocol);

} // namespace wirenic
