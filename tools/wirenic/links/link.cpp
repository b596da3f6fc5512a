// SPDX-License-Identifier: GPL-2.0
#include "link.hpp"

#include <net/if.h>

#include <linux/rtnetlink.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

using netlink::Attributes;
using netlink::Request;
using netlink::Socket;

// IFLA_GSO_IPV4_MAX_SIZE, which headers before Linux 6.3 lack.
constexpr uint16_t ifla_gso_ipv4_max_size = 63;

const std::string &checked_name(const std::string &name)
{
	if (name.empty() || name.size() >= IFNAMSIZ || name.find_first_of("/: \t\n") != name.npos)
		throw UsageError("'" + name + "' cannot be the name of a link: use 1 to " +
				 std::to_string(IFNAMSIZ - 1) +
				 " characters, without '/', ':' or spaces");
	return name;
}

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

Settings read_settings(const Attributes &data)
{
	Settings settings{{}, data.string(IFLA_WIRENIC_PROFILE)};

	for (const Key &key : all_keys()) {
		if (!data.has(key.attribute))
			continue;
		settings.values[&key] =
			key.offload ? (data.get<uint64_t>(key.attribute) & key.offload) != 0
				    : data.get<uint32_t>(key.attribute);
	}
	return settings;
}

// A link of any kind.
struct Description {
	LinkState state;
	std::string kind;
	bool ours = false;
	bool other_is_here = false;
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

	result.other_is_here = !link.has(IFLA_LINK_NETNSID);
	result.state.mtu = link.get<uint32_t>(IFLA_MTU);
	result.state.other_ifindex = link.get<uint32_t>(IFLA_LINK);
	result.state.gso_limits = {link.get<uint32_t>(IFLA_GSO_MAX_SIZE),
				   link.get<uint32_t>(ifla_gso_ipv4_max_size)};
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
	if (link.other_is_here && link.state.other_ifindex)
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

void put_peer(Request &request, const std::string &name, const Fd &netns)
{
	request.nest(IFLA_WIRENIC_PEER, [&] {
		request.put_header(ifinfomsg{});
		if (!name.empty())
			request.put_string(IFLA_IFNAME, name);
		if (netns)
			request.put_u32(IFLA_NET_NS_FD, netns);
	});
}

} // namespace

void put_settings(Request &request, const Settings &settings)
{
	uint64_t offloads = 0;
	uint64_t mask = 0;

	for (auto [key, value] : settings.values) {
		if (!key->offload)
			request.put_u32(key->attribute, value);
		mask |= key->offload;
		offloads |= value ? key->offload : 0;
	}
	if (mask) {
		request.put_u64(IFLA_WIRENIC_OFFLOADS, offloads);
		request.put_u64(IFLA_WIRENIC_OFFLOADS_MASK, mask);
	}
	if (!settings.profile.empty())
		request.put_string(IFLA_WIRENIC_PROFILE, settings.profile);
}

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
	Request request = link_request(RTM_NEWLINK, ifindex_);

	put_link_info(request, kind_, [&] { put_settings(request, settings); });
	socket_.call(request, "cannot change " + path_);
}

void Link::set_gso_limits(GsoLimits limits)
{
	Request request = link_request(RTM_NEWLINK, ifindex_);

	request.put_u32(IFLA_GSO_MAX_SIZE, limits.size);
	if (limits.ipv4_size)
		request.put_u32(ifla_gso_ipv4_max_size, limits.ipv4_size);
	socket_.call(request, "cannot change " + path_);
}

NewLink parse_new_link(const std::string &name, const Words &words)
{
	NewLink link;
	Words settings;

	link.name = checked_name(name);
	for (auto next = words.begin(); next != words.end();) {
		const std::string &key = *next++;

		if (key == "peer" && words.end() - next > 1 && *next == "name")
			++next;
		if (key != "peer" && key != "link" && key != "netns") {
			settings.push_back(key);
			if (next != words.end())
				settings.push_back(*next++);
		} else if (next == words.end() || next->empty()) {
			throw UsageError(key + " needs a name");
		} else if (key == "netns") {
			link.netns = *next++;
		} else {
			(key == "peer" ? link.peer : link.lower) = checked_name(*next++);
		}
	}
	if (!link.peer.empty() && !link.lower.empty())
		throw UsageError("an uplink has no peer: give 'peer' or 'link', not both");
	link.settings = parse_settings(settings);
	return link;
}

void add_link(const NewLink &link)
{
	Socket socket(NETLINK_ROUTE);
	Request request = link_request(RTM_NEWLINK, 0, NLM_F_CREATE | NLM_F_EXCL);
	Fd netns = link.netns.empty() ? Fd() : open_netns(link.netns);
	std::string action = "cannot add " + link.name;
	bool uplink = !link.lower.empty();

	request.put_string(IFLA_IFNAME, link.name);
	if (uplink)
		request.put_u32(IFLA_LINK,
				fetch_named(socket, link.lower, link.lower).state.ifindex);
	if (uplink && netns)
		request.put_u32(IFLA_NET_NS_FD, netns);
	put_link_info(request, WIRENIC_KIND, [&] {
		if (!uplink && (netns || !link.peer.empty()))
			put_peer(request, link.peer, netns);
		put_settings(request, link.settings);
	});

	try {
		socket.call(request, action);
	} catch (const SystemError &error) {
		if (error.code == EEXIST)
			throw Error(action + ": its name or its peer's is taken");
		if (error.code == EOPNOTSUPP && access("/sys/module/" WIRENIC_KIND, F_OK))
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
