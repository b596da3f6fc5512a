// SPDX-License-Identifier: GPL-2.0
#include "nic.hpp"

#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>

#include <linux/ethtool_netlink.h>
#include <linux/net_tstamp.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {
namespace {

using netlink::Attributes;
using netlink::Family;
using netlink::Request;
using netlink::Socket;

// IFLA_TSO_MAX_SIZE and IFLA_TSO_MAX_SEGS, which headers before Linux 5.19 lack.
constexpr uint16_t ifla_tso_max_size = 59, ifla_tso_max_segs = 60;

void read_link(Socket &socket, const std::string &name, Nic &nic)
{
	Request request(RTM_GETLINK);
	bool is_ethernet = false;

	request.put_header(ifinfomsg{});
	request.put_string(IFLA_IFNAME, name);
	socket.call(request, nic.path, [&](const nlmsghdr *message) {
		const auto *header = static_cast<const ifinfomsg *>(NLMSG_DATA(message));
		Attributes link(message, sizeof(*header));

		is_ethernet = header->ifi_type == ARPHRD_ETHER;
		nic.ifindex = header->ifi_index;
		nic.mtu = link.get<uint32_t>(IFLA_MTU);
		if (link.has(ifla_tso_max_size)) {
			nic.tso_max_size = link.get<uint32_t>(ifla_tso_max_size);
			nic.tso_max_segs = link.get<uint32_t>(ifla_tso_max_segs);
		}
	});
	if (!is_ethernet)
		throw Error(nic.path + " is not an Ethernet link");
}

void read_features(Nic &nic)
{
	Family ethtool(socket_in_netns(nic.netns, NETLINK_GENERIC), ETHTOOL_GENL_NAME,
		       ETHTOOL_GENL_VERSION);
	Request request = ethtool.request(ETHTOOL_MSG_FEATURES_GET);
	auto take = [&](const nlmsghdr *reply) {
		Attributes active = Family::attributes_of(reply).nested(ETHTOOL_A_FEATURES_ACTIVE);

		// A set without a mask lists only the bits that are on.
		for (const Attributes &bit :
		     active.nested(ETHTOOL_A_BITSET_BITS).every_nested(ETHTOOL_A_BITSET_BITS_BIT))
			if (std::string name = bit.string(ETHTOOL_A_BITSET_BIT_NAME); !name.empty())
				nic.features.push_back(name);
	};

	request.nest(ETHTOOL_A_FEATURES_HEADER,
		     [&] { request.put_u32(ETHTOOL_A_HEADER_DEV_INDEX, nic.ifindex); });
	ethtool.socket().call(request, "cannot read the features of " + nic.path, take);
}

// For what netlink does not carry. Any socket of the namespace will do.
void read_by_ioctl(const Socket &socket, const std::string &name, Nic &nic)
{
	auto ask = [&](void *command) {
		ifreq request{};

		name.copy(request.ifr_name, IFNAMSIZ - 1);
		request.ifr_data = static_cast<char *>(command);
		return !ioctl(socket.descriptor(), SIOCETHTOOL, &request);
	};
	// A struct ethtool_tunable, and its value.
	uint32_t tunable[] = {ETHTOOL_GTUNABLE, ETHTOOL_RX_COPYBREAK, ETHTOOL_TUNABLE_U32,
			      sizeof(uint32_t), 0};
	ethtool_drvinfo driver{};
	ethtool_ts_info clock{};

	driver.cmd = ETHTOOL_GDRVINFO;
	clock.cmd = ETHTOOL_GET_TS_INFO;
	if (ask(&driver))
		nic.driver.assign(driver.driver, strnlen(driver.driver, sizeof(driver.driver)));
	if (ask(tunable))
		nic.copybreak = tunable[std::size(tunable) - 1];
	if (ask(&clock))
		nic.hardware_timestamps = clock.tx_types & 1U << HWTSTAMP_TX_ON;
}

} // namespace

Nic read_nic(const std::string &path)
{
	size_t slash = path.rfind('/');
	std::string name = path.substr(slash + 1);
	Nic nic;

	if (name.empty() || name.size() >= IFNAMSIZ)
		throw UsageError("'" + name + "' cannot be the name of a link");
	nic.path = path;
	nic.netns = slash == path.npos ? "" : path.substr(0, slash);

	Socket socket = socket_in_netns(nic.netns, NETLINK_ROUTE);
	read_link(socket, name, nic);
	read_features(nic);
	read_by_ioctl(socket, name, nic);
	return nic;
}

} // namespace wirenic
