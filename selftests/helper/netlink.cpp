// SPDX-License-Identifier: GPL-2.0
// Requests that none of Debian 12's tools can make. It has no static libmnl.
#include "helper.hpp"

#include <cstring>
#include <functional>
#include <linux/ethtool_netlink.h>
#include <linux/genetlink.h>
#include <linux/rtnetlink.h>
#include <sstream>

#include "driver/uapi/wirenic.h"

namespace {

// From <linux/netdev.h>, which is newer than Debian 12's headers.
enum { cmd_qstats_get = 12, scope_queue = 1 };
enum { a_ifindex = 1, a_queue_type, a_queue_id, a_scope };
enum { a_rx_packets = 8, a_rx_bytes, a_tx_packets, a_tx_bytes };

template <typename T>
View bytes_of(const T &value)
{
	return {reinterpret_cast<const uint8_t *>(&value), sizeof(value)};
}

template <typename T>
T load(View bytes)
{
	T value{};

	memcpy(&value, bytes.data(), std::min(bytes.size(), sizeof(value)));
	return value;
}

Bytes join(std::initializer_list<View> parts)
{
	Bytes whole;

	for (View part : parts) {
		whole.insert(whole.end(), part.begin(), part.end());
		whole.resize(NLA_ALIGN(whole.size()));
	}
	return whole;
}

Bytes attribute(uint16_t type, View value)
{
	return join({bytes_of(nlattr{uint16_t(NLA_HDRLEN + value.size()), type}), value});
}

std::map<int, View> attributes_in(View bytes)
{
	std::map<int, View> found;

	while (bytes.size() >= NLA_HDRLEN) {
		auto header = load<nlattr>(bytes);

		found[header.nla_type] = bytes.first(header.nla_len).subspan(NLA_HDRLEN);
		bytes = bytes.subspan(NLA_ALIGN(header.nla_len));
	}
	return found;
}

long number_in(View value)
{
	return value.size() == sizeof(uint64_t) ? load<uint64_t>(value) : load<uint32_t>(value);
}

// Reports "error" and whether the kernel "explained" it.
void finish_request(const nlmsghdr &header, View payload, Report &report)
{
	report["error"] = -load<int>(payload);
	report["explained"] =
		header.nlmsg_type == NLMSG_ERROR &&
		attributes_in(payload.subspan(sizeof(nlmsgerr))).count(NLMSGERR_ATTR_MSG);
}

void request(const Fd &fd, uint16_t type, uint16_t flags, View body, Report &report,
	     const std::function<void(View)> &on_reply = {})
{
	nlmsghdr header{uint32_t(NLMSG_HDRLEN + body.size()), type, flags, 0, 0};
	Bytes buffer;

	header.nlmsg_flags |= NLM_F_REQUEST | NLM_F_ACK;
	buffer = join({bytes_of(header), body});
	set_option(fd, SOL_NETLINK, NETLINK_EXT_ACK, 1);
	set_option(fd, SOL_NETLINK, NETLINK_CAP_ACK, 1);
	must(send(fd, buffer.data(), buffer.size(), 0), "netlink");
	buffer.resize(1 << 15);
	for (View rest;; rest = rest.subspan(NLMSG_ALIGN(header.nlmsg_len))) {
		if (rest.empty())
			rest = View(buffer).first(
				must(recv(fd, buffer.data(), buffer.size(), 0), "netlink"));
		header = load<nlmsghdr>(rest);

		View payload = rest.first(header.nlmsg_len).subspan(NLMSG_HDRLEN);

		if (header.nlmsg_type == NLMSG_ERROR || header.nlmsg_type == NLMSG_DONE)
			return finish_request(header, payload, report);
		on_reply(payload);
	}
}

uint16_t find_family(const Fd &fd, View name, Report &report)
{
	uint16_t id = 0;

	request(fd, GENL_ID_CTRL, 0,
		join({bytes_of(genlmsghdr{CTRL_CMD_GETFAMILY, 1, 0}),
		      attribute(CTRL_ATTR_FAMILY_NAME, name)}),
		report, [&](View reply) {
			id = load<uint16_t>(
				attributes_in(reply.subspan(GENL_HDRLEN))[CTRL_ATTR_FAMILY_ID]);
		});
	return id;
}

} // namespace

// The wirenic command would refuse a bad value before the driver saw it.
void set_attributes(const Options &options, Report &report)
{
	Device device(options.text("dev"));
	std::istringstream list(options.text("attributes"));
	ifinfomsg link{};
	Bytes data;
	uint16_t type;
	uint32_t value;

	for (char separator; list >> type >> separator >> value; list >> separator)
		data = join({data, attribute(type, bytes_of(value))});
	link.ifi_index = device.index();
	if (!options.has("generic"))
		data = attribute(IFLA_LINKINFO | NLA_F_NESTED,
				 join({attribute(IFLA_INFO_KIND, bytes_of(WIRENIC_KIND)),
				       attribute(IFLA_INFO_DATA | NLA_F_NESTED, data)}));

	request(socket_in(device.ns, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE), RTM_NEWLINK, 0,
		join({bytes_of(link), data}), report);
}

void enable_data_split(const Options &options, Report &report)
{
	Device device(options.text("dev"));
	Fd fd = socket_in(device.ns, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);

	request(fd, find_family(fd, bytes_of(ETHTOOL_GENL_NAME), report), 0,
		join({bytes_of(genlmsghdr{ETHTOOL_MSG_RINGS_SET, ETHTOOL_GENL_VERSION, 0}),
		      attribute(ETHTOOL_A_RINGS_HEADER | NLA_F_NESTED,
				attribute(ETHTOOL_A_HEADER_DEV_INDEX, bytes_of(device.index()))),
		      attribute(ETHTOOL_A_RINGS_TCP_DATA_SPLIT,
				bytes_of(uint8_t{ETHTOOL_TCP_DATA_SPLIT_ENABLED}))}),
		report);
}

void read_queue_stats(const Options &options, Report &report)
{
	Device device(options.text("dev"));
	Fd fd = socket_in(device.ns, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);

	request(fd, find_family(fd, bytes_of("netdev"), report), NLM_F_DUMP,
		join({bytes_of(genlmsghdr{cmd_qstats_get, 1, 0}),
		      attribute(a_ifindex, bytes_of(device.index())),
		      attribute(a_scope, bytes_of(uint32_t{scope_queue}))}),
		report, [&](View reply) {
			auto found = attributes_in(reply.subspan(GENL_HDRLEN));
			bool tx = number_in(found.at(a_queue_type));
			std::string queue = (tx ? "tx" : "rx") +
					    std::to_string(number_in(found.at(a_queue_id)));

			report[queue + ".packets"] =
				number_in(found.at(tx ? a_tx_packets : a_rx_packets));
			report[queue + ".bytes"] =
				number_in(found.at(tx ? a_tx_bytes : a_rx_bytes));
		});
}
