// SPDX-License-Identifier: GPL-2.0
#include "nic.hpp"

#include <net/if.h>
#include <net/if_arp.h>

#include <linux/rtnetlink.h>

#include "questions.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {
namespace {

// IFLA_TSO_MAX_SIZE and IFLA_TSO_MAX_SEGS, which headers before Linux 5.19 lack.
constexpr uint16_t ifla_tso_max_size = 59, ifla_tso_max_segs = 60;

void ask_rtnetlink(netlink::Socket &socket, const std::string &name, Nic &nic)
{
	netlink::Request request(RTM_GETLINK);
	bool is_ethernet = false;

	request.put_header(ifinfomsg{});
	request.put_string(IFLA_IFNAME, name);
	socket.call(request, nic.path, [&](const nlmsghdr *message) {
		const auto *header = static_cast<const ifinfomsg *>(NLMSG_DATA(message));
		netlink::Attributes link(message, sizeof(*header));

		is_ethernet = header->ifi_type == ARPHRD_ETHER;
		nic.ifindex = header->ifi_index;
		nic.is_up = header->ifi_flags & IFF_UP;
		nic.has_native_program = link.nested(IFLA_XDP).has(IFLA_XDP_DRV_PROG_ID);
		nic.allocated_queues = std::max(link.get<uint32_t>(IFLA_NUM_RX_QUEUES),
						link.get<uint32_t>(IFLA_NUM_TX_QUEUES));
		nic.mtu = link.get<uint32_t>(IFLA_MTU);
		nic.min_mtu = if_present<uint32_t>(link, IFLA_MIN_MTU);
		nic.max_mtu = if_present<uint32_t>(link, IFLA_MAX_MTU);
		nic.tso_max_size = if_present<uint32_t>(link, ifla_tso_max_size);
		nic.tso_max_segs = if_present<uint32_t>(link, ifla_tso_max_segs);
	});
	if (!is_ethernet)
		throw Error(nic.path + " is not an Ethernet link");
}

// Returns nothing before Linux 6.3, which has no such family.
std::optional<Nic::Xdp> ask_netdev(const Nic &nic)
{
	// From <linux/netdev.h>.
	enum { version = 1, dev_get = 1 };
	enum { ifindex = 1, xdp_features = 3, zc_max_segs, rx_metadata_features, xsk_features };
	std::optional<Nic::Xdp> xdp;
	auto take = [&](const nlmsghdr *reply) {
		netlink::Attributes found = netlink::Family::attributes_of(reply);

		xdp = {.actions = found.get<uint64_t>(xdp_features),
		       .zero_copy_segs = if_present<uint32_t>(found, zc_max_segs),
		       .hints = if_present<uint64_t>(found, rx_metadata_features),
		       .tx_metadata = if_present<uint64_t>(found, xsk_features)};
	};

	try {
		netlink::Family netdev(socket_in_netns(nic.netns, NETLINK_GENERIC), "netdev",
				       version);
		netlink::Request request = netdev.request(dev_get);

		request.put_u32(ifindex, nic.ifindex);
		netdev.socket().call(request, nic.path, take);
	} catch (const SystemError &) {
		return std::nullopt;
	}
	return xdp;
}

} // namespace

Answer answer_of(int error)
{
	if (!error)
		return Answer::Given;
	return error == EOPNOTSUPP ? Answer::Unsupported : Answer::Unclear;
}

Nic read_nic(const std::string &path)
{
	size_t slash = path.rfind('/');
	std::string name = path.substr(slash + 1);
	Nic nic;

	if (name.empty() || name.size() >= IFNAMSIZ)
		throw UsageError("'" + name + "' cannot be the name of a link");
	nic.path = path;
	nic.netns = slash == path.npos ? "" : path.substr(0, slash);

	netlink::Socket socket = socket_in_netns(nic.netns, NETLINK_ROUTE);
	ask_rtnetlink(socket, name, nic);
	ask_ethtool_netlink(nic);
	ask_ethtool_ioctl(socket.descriptor(), name, nic);
	nic.xdp = ask_netdev(nic);
	return nic;
}

} // namespace wirenic
