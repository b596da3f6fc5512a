// SPDX-License-Identifier: GPL-2.0
#include "leftovers.hpp"

#include <net/if.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <linux/rtnetlink.h>

#include <filesystem>

#include "keeper.hpp"
#include "patience.hpp"
#include "tools/wirenic/plumbing/error.hpp"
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

// What the run has left of links and namespaces at one moment.
class Network {
public:
	Network(Session &session, Removal &removal) : links_(session.links()), removal_(removal)
	{
		for (const wirenic_run_link &link : links_)
			if (link.flags & IFF_LOOPBACK)
				made_.insert(link.netns);
	}

	// A virtual link is destroyed with its namespace, and these are not the run's to lose.
	void return_borrowed_links()
	{
		for (const wirenic_run_link &link : links_)
			if (link.moved_from && made_.contains(link.netns) && link.nsid >= 0)
				attempt([&] { move_back(link); });
	}

	// The kernel takes its time over a namespace. Whatever reaches out of one, and so could be
	// in the next run's way, is deleted here.
	void delete_links()
	{
		const Names names = names_of_made();

		for (const wirenic_run_link &link : links_) {
			if (!is_in_the_way(link) || link.nsid < 0)
				continue;

			// If a namespace of the run has no name, the command has deleted it.
			bool was_left =
				!made_.contains(link.netns) && (!made_.contains(link.link_netns) ||
								names.contains(link.link_netns));
			std::string name = describe_link(link);

			if (attempt([&] { delete_link(link, name); }) && was_left)
				removal_.done.push_back(name);
		}
	}

	void delete_namespaces()
	{
		for (const auto &[inode, path] : names_of_made()) {
			std::string name = "namespace " + printable(path.filename().string());
			auto remove = [&, file = path.c_str()] {
				if (holds_borrowed_link(inode_of(file)))
					throw Error(name +
						    ": it holds a link that the run did not make");
				if (umount2(file, MNT_DETACH | UMOUNT_NOFOLLOW) && errno != EINVAL)
					throw SystemError(name);
				if (unlink(file))
					throw SystemError(name);
			};

			if (attempt(remove))
				removal_.done.push_back(name);
		}
	}

	bool is_empty() const { return links_.empty(); }

	bool has_dying_link_in_the_way() const
	{
		return std::ranges::any_of(links_, [&](const wirenic_run_link &link) {
			// A namespace's loopback device may go before the others.
			return link.nsid < 0 && link.link_netns != link.netns;
		});
	}

private:
	using Names = std::multimap<uint32_t, std::filesystem::path>;

	bool attempt(const std::function<void()> &action)
	{
		try {
			action();
			return true;
		} catch (const Error &error) {
			removal_.failed.emplace_back(error.what());
			return false;
		}
	}

	bool is_in_the_way(const wirenic_run_link &link) const
	{
		return !link.moved_from &&
		       !(made_.contains(link.netns) && made_.contains(link.link_netns));
	}

	bool holds_borrowed_link(uint32_t netns) const
	{
		return std::ranges::any_of(links_, [&](const wirenic_run_link &link) {
			return link.moved_from && link.netns == netns;
		});
	}

	static uint32_t inode_of(const char *path)
	{
		struct stat file {};

		return stat(path, &file) ? 0 : file.st_ino;
	}

	Names names_of_made() const
	{
		std::error_code unreadable;
		Names names;

		for (const auto &entry :
		     std::filesystem::directory_iterator("/run/netns", unreadable))
			if (uint32_t inode = inode_of(entry.path().c_str()); made_.contains(inode))
				names.emplace(inode, entry.path());
		return names;
	}

	static std::string describe_link(const wirenic_run_link &link)
	{
		return "link " + printable(link.name) +
		       (link.netns == inode_of(own_netns) ? ""
							  : " in " + describe_netns(link.netns));
	}

	void delete_link(const wirenic_run_link &link, const std::string &name)
	{
		netlink::Request request = request_for(RTM_DELLINK, link);

		if (link.netns != inode_of(own_netns))
			request.put_u32(IFLA_TARGET_NETNSID, link.nsid);
		try {
			route_.call(request, name);
		} catch (const SystemError &error) {
			// It has gone with its peer or its lower device, or with its namespace.
			if (error.code != ENODEV && (error.code != EINVAL || error.explained))
				throw;
		}
	}

	void move_back(const wirenic_run_link &link)
	{
		std::string name = describe_link(link);
		std::optional<std::string> here = netns_with_inode(link.netns);
		Fd home = open_netns(netns_with_inode(link.moved_from).value_or(own_netns));
		netlink::Request request = request_for(RTM_SETLINK, link);

		// Without a name or a process, the namespace is as good as gone.
		if (!here)
			return;
		request.put_u32(IFLA_NET_NS_FD, home);
		socket_in_netns(*here, NETLINK_ROUTE).call(request, "cannot move back " + name);
		removal_.done.push_back(name + " (moved back)");
	}

	const std::vector<wirenic_run_link> links_;
	// The namespaces that the run made, by their inode numbers.
	std::set<uint32_t> made_;
	netlink::Socket route_{NETLINK_ROUTE};
	Removal &removal_;
};

} // namespace

Removal remove_leftovers(Session &session, const std::set<pid_t> &spared)
{
	Removal removal;

	// First, since a namespace may last only as long as some process.
	Network(session, removal).return_borrowed_links();

	end_descendants(removal, time_to_clean_up(), spared);

	Network left(session, removal);
	if (left.is_empty())
		return removal;
	left.delete_links();
	left.delete_namespaces();
	eventually([&] { return !Network(session, removal).has_dying_link_in_the_way(); });
	return removal;
}

} // namespace wirenic
