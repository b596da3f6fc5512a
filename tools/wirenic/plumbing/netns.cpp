// SPDX-License-Identifier: GPL-2.0
#include "netns.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>

#include <linux/net_namespace.h>
#include <linux/rtnetlink.h>

#include <filesystem>
#include <functional>

#include "error.hpp"
#include "text.hpp"

namespace wirenic {
namespace {

void enter(const Fd &netns, const std::string &name)
{
	if (setns(netns, CLONE_NEWNET))
		throw SystemError("cannot enter network namespace " + name);
}

bool has_id(netlink::Socket &route, const std::filesystem::path &path, int32_t id)
{
	netlink::Request request(RTM_GETNSID);
	Fd netns(open(path.c_str(), O_RDONLY | O_CLOEXEC));
	bool found = false;

	if (!netns)
		return false;
	request.put_header(rtgenmsg{});
	request.put_u32(NETNSA_FD, netns);
	try {
		route.call(request, path, [&](const nlmsghdr *reply) {
			netlink::Attributes attributes(reply, sizeof(rtgenmsg));

			found = attributes.get<int32_t>(NETNSA_NSID) == id;
		});
	} catch (const SystemError &) {
		// The file is not a namespace.
		return false;
	}
	return found;
}

// Tries our own namespace, then those with a name, and then those of processes.
std::optional<std::string> first_netns_path(const std::function<bool(const std::string &)> &matches)
{
	using Directory = std::filesystem::directory_iterator;
	std::error_code unreadable;

	if (matches(own_netns))
		return own_netns;
	for (const auto &entry : Directory("/run/netns", unreadable))
		if (matches(entry.path()))
			return entry.path();
	for (const auto &entry : Directory("/proc", unreadable))
		if (matches(entry.path() / "ns/net"))
			return entry.path() / "ns/net";
	return std::nullopt;
}

} // namespace

std::optional<std::string> find_netns(netlink::Socket &route, int32_t id)
{
	std::optional<std::string> found =
		first_netns_path([&](const std::string &path) { return has_id(route, path, id); });

	if (found == own_netns)
		return "";
	return found && found->starts_with("/run/netns/") ? split(*found, "/").back() : found;
}

uint32_t inode_of(const std::string &path)
{
	struct stat file {};

	return stat(path.c_str(), &file) ? 0 : file.st_ino;
}

std::optional<std::string> netns_with_inode(uint32_t inode)
{
	return first_netns_path([&](const std::string &path) { return inode_of(path) == inode; });
}

std::string describe_netns(uint32_t inode)
{
	std::optional<std::string> path = netns_with_inode(inode);

	if (!path)
		return "namespace net:[" + std::to_string(inode) + "]";
	if (path == own_netns)
		return "this namespace";
	if (path->starts_with("/proc/"))
		return "the namespace of process " + split(*path, "/").at(1);
	return "namespace " + split(*path, "/").back();
}

Fd open_netns(const std::string &name)
{
	std::string path = name.find('/') == name.npos ? "/run/netns/" + name : name;

	if (parse_number(name) && access(path.c_str(), F_OK))
		path = "/proc/" + name + "/ns/net";

	Fd netns(open(path.c_str(), O_RDONLY | O_CLOEXEC));
	if (!netns)
		throw SystemError("cannot open network namespace " + name);
	return netns;
}

netlink::Socket socket_in_netns(const std::string &name, int protocol)
{
	if (name.empty())
		return netlink::Socket(protocol);

	Fd own = open_netns(own_netns);

	enter(open_netns(name), name);
	netlink::Socket socket(protocol);
	enter(own, own_netns);
	return socket;
}

} // namespace wirenic
