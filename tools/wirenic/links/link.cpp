// SPDX-License-Identifier: GPL-2.0
#include "link.hpp"

#include <net/if.h>
#include <sys/ioctl.h>

#include <linux/rtnetlink.h>
#include <linux/sockios.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {
namespace {

using netlink::Attributes;
using netlink::Request;
using netlink::Socket;

Request link_request(uint16_t type, uint32_t ifindex, uint16_t flags = 0)
{
	Request request(type, flags);
	ifinfomsg header{};

	header.ifi_index = ifindex;
	request.put_header(header);
	return request;
}

void put_link_info(Request &request, const std::string &kind, const std::function<void()> &put_data)
{
	request.nest(IFLA_LINKINFO, [&] {
		request.put_string(IFLA_INFO_KIND, kind);
		request.nest(IFLA_INFO_DATA, put_data);
	});
}

// A link of any kind.
struct Description {
	LinkState state;
	std::string kind;
	bool ours = false;
	// The ID that the link's namespace has for that of the other, unless they are the same.
	std::optional<int32_t> other_netns;
};

Description describe(const nlmsghdr *message)
{
	const auto *header = static_cast<const ifinfomsg *>(NLMSG_DATA(message));
	Attributes link(message, sizeof(*header));
	Attributes info = link.nested(IFLA_LINKINFO);
	Attributes data = info.nested(IFLA_INFO_DATA);
	Description result;

	result.kind = info.string(IFLA_INFO_KIND);
	result.state.name = link.string(IFLA_IFNAME);
	result.state.ifindex = header->ifi_index;
	// The real veth has no settings to report.
	result.ours = result.kind == WIRENIC_KIND ||
		      (result.kind == WIRENIC_VETH_KIND && data.has(IFLA_WIRENIC_OFFLOADS));
	if (!result.ours)
		return result;

	if (link.has(IFLA_LINK_NETNSID))
		result.other_netns = link.get<int32_t>(IFLA_LINK_NETNSID);
	result.state.mtu = link.get<uint32_t>(IFLA_MTU);
	result.state.other_ifindex = link.get<uint32_t>(IFLA_LINK);
	result.state.uplink = data.has(IFLA_WIRENIC_UPLINK);
	result.state.settings = read_settings(data);
	result.state.violations = data.get<Violations>(IFLA_WIRENIC_VIOLATIONS);
	return result;
}

Description fetch(Socket &socket, Request request, const std::string &path)
{
	Description result;

	socket.call(request, path, [&](const nlmsghdr *message) { result = describe(message); });
	return result;
}

Description fetch_named(Socket &socket, const std::string &name, const std::string &path)
{
	Request request = link_request(RTM_GETLINK, 0);

	request.put_string(IFLA_IFNAME, checked_name(name));
	return fetch(socket, request, path);
}

std::optional<Description> fetch_if_present(Socket &socket, uint32_t ifindex,
					    const std::string &path)
{
	try {
		return fetch(socket, link_request(RTM_GETLINK, ifindex), path);
	} catch (const SystemError &error) {
		if (error.code != ENODEV)
			throw;
		return std::nullopt;
	}
}

LinkState with_other_name(Socket &socket, Description link)
{
	if (!link.other_netns && link.state.other_ifindex)
		if (auto other =
			    fetch_if_present(socket, link.state.other_ifindex, link.state.name))
			link.state.other_name = other->state.name;
	return link.state;
}

std::string netns_in(const std::string &path)
{
	size_t slash = path.rfind('/');

	return slash == path.npos ? "" : path.substr(0, slash);
}

void put_end(Request &request, const NewLink &link, const std::string &name,
	     const std::optional<MacAddress> &address)
{
	if (!name.empty())
		request.put_string(IFLA_IFNAME, name);
	if (address)
		request.put(IFLA_ADDRESS, address->data(), address->size());
	for (auto [attribute, value] : {std::pair{IFLA_MTU, link.mtu},
					{IFLA_NUM_TX_QUEUES, link.tx_queues},
					{IFLA_NUM_RX_QUEUES, link.rx_queues}})
		if (value)
			request.put_u32(attribute, value);
}

void put_peer(Request &request, const NewLink &link, const Fd &netns)
{
	request.nest(IFLA_WIRENIC_PEER, [&] {
		request.put_header(ifinfomsg{});
		put_end(request, link, link.peer, link.peer_address);
		if (netns)
			request.put_u32(IFLA_NET_NS_FD, netns);
	});
}

} // namespace

Link::Link(const std::string &path)
	: path_(path), netns_(netns_in(path)), socket_(socket_in_netns(netns_, NETLINK_ROUTE))
{
	Description link = fetch_named(socket_, path.substr(path.rfind('/') + 1), path);

	if (!link.ours)
		throw Error(path + " is not a wirenic link" +
			    (link.kind.empty() ? "" : ": its type is " + link.kind));
	kind_ = link.kind;
	ifindex_ = link.state.ifindex;
}

bool Link::exists()
{
	return fetch_if_present(socket_, ifindex_, path_).has_value();
}

LinkState Link::state()
{
	return with_other_name(socket_, fetch(socket_, link_request(RTM_GETLINK, ifindex_), path_));
}

void Link::apply(const Settings &settings)
{
	change([&](Request &request) {
		put_link_info(request, kind_, [&] { put_settings(request, settings); });
	});
}

std::optional<Link> Link::peer()
{
	Description link = fetch(socket_, link_request(RTM_GETLINK, ifindex_), path_);
	std::optional<std::string> netns =
		link.other_netns ? find_netns(socket_, *link.other_netns) : netns_;

	if (link.state.uplink || !netns)
		return std::nullopt;

	Socket there = socket_in_netns(*netns, NETLINK_ROUTE);
	Description other = fetch(there, link_request(RTM_GETLINK, link.state.other_ifindex),
				  "the peer of " + path_);
	return Link(netns->empty() ? other.state.name : *netns + "/" + other.state.name);
}

void Link::read(const std::function<void(uint32_t, const Attributes &)> &reader)
{
	Request request = link_request(RTM_GETLINK, ifindex_);

	socket_.call(request, path_, [&](const nlmsghdr *message) {
		reader(static_cast<const ifinfomsg *>(NLMSG_DATA(message))->ifi_flags,
		       {message, sizeof(ifinfomsg)});
	});
}

void Link::change(const std::function<void(Request &)> &put_attributes)
{
	Request request = link_request(RTM_NEWLINK, ifindex_);

	put_attributes(request);
	socket_.call(request, "cannot change " + path_);
}

void Link::change_flags(uint32_t flags, uint32_t mask)
{
	change([&](Request &request) {
		auto *header = static_cast<ifinfomsg *>(NLMSG_DATA(request.header()));

		header->ifi_flags = flags;
		header->ifi_change = mask;
	});
}

// Any socket of the namespace will do.
void Link::ioctl(unsigned long number, void *data, const std::string &action)
{
	ifreq request{};

	request.ifr_ifindex = ifindex_;
	int failed = ::ioctl(socket_.descriptor(), SIOCGIFNAME, &request);

	request.ifr_data = static_cast<char *>(data);
	if (failed || ::ioctl(socket_.descriptor(), number, &request)) {
		int error = errno;

		throw SystemError("cannot " + action + " of " + path_, error);
	}
}

void Link::ethtool(void *command, const std::string &action)
{
	ioctl(SIOCETHTOOL, command, action);
}

void add_link(const NewLink &link)
{
	Socket socket(NETLINK_ROUTE);
	Request request = link_request(RTM_NEWLINK, 0, NLM_F_CREATE | NLM_F_EXCL);
	Fd netns = link.netns.empty() ? Fd() : open_netns(link.netns);
	std::string action = "cannot add " + link.name;
	bool uplink = !link.lower.empty();

	put_end(request, link, link.name, link.address);
	if (uplink)
		request.put_u32(IFLA_LINK,
				fetch_named(socket, link.lower, link.lower).state.ifindex);
	if (uplink && netns)
		request.put_u32(IFLA_NET_NS_FD, netns);
	put_link_info(request, WIRENIC_KIND, [&] {
		if (!uplink)
			put_peer(request, link, netns);
		put_settings(request, link.settings);
	});

	try {
		socket.call(request, action);
	} catch (const SystemError &error) {
		if (error.code == EEXIST)
			throw Error(action + ": its name or its peer's is taken");
		if (error.code == EOPNOTSUPP && !module_is_loaded())
			throw Error(action +
				    ": the wirenic module is neither loaded nor installed");
		throw;
	}
}

std::vector<LinkState> list_links()
{
	Socket socket(NETLINK_ROUTE);
	Request request = link_request(RTM_GETLINK, 0, NLM_F_DUMP);
	std::vector<Description> found;
	std::vector<LinkState> links;

	socket.call(request, "cannot list the links",
		    [&](const nlmsghdr *message) { found.push_back(describe(message)); });
	for (const Description &link : found)
		if (link.ours)
			links.push_back(with_other_name(socket, link));
	return links;
}

// Asking by netlink would load it.
bool module_is_loaded()
{
	return !access("/sys/module/" WIRENIC_KIND, F_OK) || access("/sys/module", F_OK);
}

netlink::Family open_module(const std::string &netns)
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
