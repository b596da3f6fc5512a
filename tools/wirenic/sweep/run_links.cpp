// SPDX-License-Identifier: GPL-2.0
#include "run_links.hpp"

#include <net/if.h>

#include <linux/rtnetlink.h>

#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

netlink::Request request_for(uint16_t type, const wirenic_run_link &link)
{
	netlink::Request request(type);
	ifinfomsg header{};

	header.ifi_index = link.ifindex;
	request.put_header(header);
	return request;
}

bool is_here(const wirenic_run_link &link)
{
	return link.netns == inode_of(own_netns);
}

std::string describe_link(const wirenic_run_link &link)
{
	return "link " + printable(link.name) +
	       (is_here(link) ? "" : " in " + describe_netns(link.netns));
}

void delete_link(const wirenic_run_link &link, const std::string &name)
{
	netlink::Request request = request_for(RTM_DELLINK, link);

	if (!is_here(link))
		request.put_u32(IFLA_TARGET_NETNSID, link.nsid);
	try {
		netlink::Socket(NETLINK_ROUTE).call(request, name);
	} catch (const SystemError &error) {
		// It has gone with its peer or its lower device, or with its namespace.
		if (error.code != ENODEV && (error.code != EINVAL || error.explained))
			throw;
	}
}

// Returns how it went, for the report.
std::string move_back(const wirenic_run_link &link, const std::string &netns)
{
	Fd home = open_netns(netns_with_inode(link.moved_from).value_or(own_netns));
	netlink::Socket route = socket_in_netns(netns, NETLINK_ROUTE);
	auto move_as = [&](const std::string &name) {
		netlink::Request request = request_for(RTM_SETLINK, link);

		request.put_u32(IFLA_NET_NS_FD, home);
		request.put_string(IFLA_IFNAME, name);
		route.call(request, "cannot move back " + describe_link(link));
	};

	try {
		move_as(link.former_name);
		return "moved back";
	} catch (const SystemError &error) {
		// If only the new name failed, the link has moved all the same.
		if (error.code != EEXIST)
			throw;
	}
	try {
		move_as("borrowed%d");
	} catch (const SystemError &error) {
		if (error.code != ENODEV)
			throw;
	}
	return "moved back under another name";
}

} // namespace

RunLinks::RunLinks(Session &session) : links_(session.links())
{
	for (const wirenic_run_link &link : links_)
		if (link.flags & IFF_LOOPBACK)
			namespaces_.insert(link.netns);
}

bool RunLinks::has_borrowed_link_in(uint32_t netns) const
{
	return std::ranges::any_of(links_, [&](const wirenic_run_link &link) {
		return link.moved_from && link.netns == netns;
	});
}

bool RunLinks::has_link_in_dying_namespace() const
{
	return std::ranges::any_of(links_,
				   [](const wirenic_run_link &link) { return link.nsid < 0; });
}

void RunLinks::return_borrowed(Removal &removal) const
{
	for (const wirenic_run_link &link : links_) {
		if (!link.moved_from || !made_namespace(link.netns))
			continue;
		// Without a name or a process, the namespace is as good as gone.
		if (std::optional<std::string> netns = netns_with_inode(link.netns))
			removal.attempt([&] {
				removal.done.push_back("link " + printable(link.former_name) +
						       " (" + move_back(link, *netns) + ")");
			});
	}
}

// Deleting a namespace is not enough. A closed TCP socket with data to send keeps it for minutes.
void RunLinks::delete_made(const std::set<uint32_t> &named, Removal &removal) const
{
	for (const wirenic_run_link &link : links_) {
		if (link.moved_from || link.nsid < 0 || link.flags & IFF_LOOPBACK)
			continue;

		// A namespace comes with devices that cannot be deleted, such as tunl0.
		if (made_namespace(link.netns)) {
			Removal().attempt([&] { delete_link(link, link.name); });
			continue;
		}

		bool was_left = !made_namespace(link.link_netns) || named.contains(link.link_netns);
		std::string name = describe_link(link);

		if (removal.attempt([&] { delete_link(link, name); }) && was_left)
			removal.done.push_back(name);
	}
}

} // namespace wirenic
