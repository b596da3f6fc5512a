// SPDX-License-Identifier: GPL-2.0
#include "netns.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>

#include <linux/net_namespace.h>
#include <linux/rtnetlink.h>

#include <filesystem>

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

} // namespace

std::optional<std::string> find_netns(netlink::Socket &route, int32_t id)
{
	using Directory = std::filesystem::directory_iterator;
	std::error_code unreadable;

	if (has_id(route, own_netns, id))
		return "";
	for (const auto &entry : Directory("/run/netns", unreadable))
		if (has_id(route, entry, id))
			return entry.path().filename();
	for (const auto &entry : Directory("/proc", unreadable))
		if (has_id(route, entry.path() / "ns/net", id))
			return entry.path() / "ns/net";
	return std::nullopt;
}

uint32_t inode_of(const std::string &path)
{
	struct stat file {};

	return stat(path.c_str(), &file) ? 0 : file.st_ino;
}

std::optional<std::string> netns_with_inode(uint32_t inode)
{
	using Directory = std::filesystem::directory_iterator;
	std::error_code unreadable;

	if (inode_of(own_netns) == inode)
		return own_netns;
	for (const auto &entry : Directory("/run/netns", unreadable))
		if (inode_of(entry.path()) == inode)
			return entry.path();
	for (const auto &entry : Directory("/proc", unreadable))
		if (inode_of(entry.path() / "ns/net") == inode)
			return entry.path() / "ns/net";
	return std::nullopt;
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
