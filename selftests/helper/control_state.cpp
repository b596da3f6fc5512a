// SPDX-License-Identifier: GPL-2.0
// What a link says of itself, as the items that "control" prints.
#include "control.hpp"

#include <cstring>
#include <linux/ethtool_netlink.h>

namespace control {
namespace {

// @names gives the number of each bit.
std::string list_bits(uint64_t bits, const Names &names)
{
	std::string list;

	for (uint32_t bit = 0; bit < 64; bit++)
		if (bits >> bit & 1)
			list += "," + name_of(bit, names);
	return bits ? list.substr(1) : "nothing";
}

std::string format_mac(View address)
{
	std::string text;

	for (uint8_t byte : address)
		text += {':', "0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
	return text.erase(0, 1);
}

// Only those that the kernel has sent.
void add_numbers(State &state, const std::string &prefix, const netlink::Attributes &found,
		 const Names &attributes)
{
	for (const auto &[name, type] : attributes)
		if (found.has(type))
			state[prefix + name] = std::to_string(found.get<uint32_t>(type));
}

void add_link(Link &link, State &state)
{
	static const Names modes = {{"none", XDP_ATTACHED_NONE},
				    {"native", XDP_ATTACHED_DRV},
				    {"generic", XDP_ATTACHED_SKB}};

	link.get([&](const ifinfomsg &header, const netlink::Attributes &found) {
		state["link"] = header.ifi_flags & IFF_UP ? "up" : "down";
		state["address"] = format_mac(found.bytes(IFLA_ADDRESS));
		state["xdp"] =
			name_of(found.nested(IFLA_XDP).get<uint8_t>(IFLA_XDP_ATTACHED), modes);
		add_numbers(state, "", found,
			    {{"mtu", IFLA_MTU},
			     {"min-mtu", IFLA_MIN_MTU},
			     {"max-mtu", IFLA_MAX_MTU},
			     {"tso-max-size", IFLA_TSO_MAX_SIZE},
			     {"tso-max-segs", IFLA_TSO_MAX_SEGS}});
	});
}

// The item @group says whether the link answers at all.
void add_group(Link &link, State &state, const std::string &group, uint8_t command,
	       const Names &attributes = {})
{
	auto read = [&](const netlink::Attributes &found) {
		add_numbers(state, group + ".", found, attributes);
	};

	state[group] = attempt([&] { link.call_ethtool(command, {}, read); }).error;
}

void add_parameters(Link &link, State &state)
{
	add_group(link, state, "channels", ETHTOOL_MSG_CHANNELS_GET,
		  {{"rx", ETHTOOL_A_CHANNELS_RX_COUNT},
		   {"rx-max", ETHTOOL_A_CHANNELS_RX_MAX},
		   {"tx", ETHTOOL_A_CHANNELS_TX_COUNT},
		   {"tx-max", ETHTOOL_A_CHANNELS_TX_MAX},
		   {"other", ETHTOOL_A_CHANNELS_OTHER_COUNT},
		   {"other-max", ETHTOOL_A_CHANNELS_OTHER_MAX},
		   {"combined", ETHTOOL_A_CHANNELS_COMBINED_COUNT},
		   {"combined-max", ETHTOOL_A_CHANNELS_COMBINED_MAX}});
	add_group(link, state, "rings", ETHTOOL_MSG_RINGS_GET,
		  {{"rx", ETHTOOL_A_RINGS_RX},
		   {"rx-max", ETHTOOL_A_RINGS_RX_MAX},
		   {"rx-mini", ETHTOOL_A_RINGS_RX_MINI},
		   {"rx-mini-max", ETHTOOL_A_RINGS_RX_MINI_MAX},
		   {"rx-jumbo", ETHTOOL_A_RINGS_RX_JUMBO},
		   {"rx-jumbo-max", ETHTOOL_A_RINGS_RX_JUMBO_MAX},
		   {"tx", ETHTOOL_A_RINGS_TX},
		   {"tx-max", ETHTOOL_A_RINGS_TX_MAX},
		   {"data-split", ETHTOOL_A_RINGS_TCP_DATA_SPLIT}});
	add_group(link, state, "pause", ETHTOOL_MSG_PAUSE_GET);
	add_group(link, state, "coalesce", ETHTOOL_MSG_COALESCE_GET);
	state["rx-copybreak"] =
		attempt([&] { exchange_copybreak(link, ETHTOOL_GTUNABLE, 0); }).error;
}

void add_stamping(const Link &link, State &state)
{
	static const Names flags = {{"hardware-transmit", 0},	  {"software-transmit", 1},
				    {"hardware-receive", 2},	  {"software-receive", 3},
				    {"software-system-clock", 4}, {"hardware-raw-clock", 6}};
	auto info = link.ioctl_ethtool<ethtool_ts_info>(ETHTOOL_GET_TS_INFO);

	state["timestamps.flags"] = list_bits(info.so_timestamping, flags);
	state["timestamps.tx-types"] = list_bits(info.tx_types, stamp_types);
	state["timestamps.filters"] = list_bits(info.rx_filters, stamp_filters);
	state["timestamps.clock"] = info.phc_index < 0 ? "no" : "yes";
}

void add_rss(const Link &link, State &state)
{
	WithArray<ethtool_rxfh> sizes(ETHTOOL_GRSSH, 0);

	// "ethtool -x" gives up if it cannot count the queues.
	link.ioctl_ethtool<ethtool_rxnfc>(ETHTOOL_GRXRINGS);
	sizes.send(link);
	state["rss.table-size"] = std::to_string(sizes->indir_size);
	state["rss.key-size"] = std::to_string(sizes->key_size);
}

void add_rules(const Link &link, State &state)
{
	auto count = link.ioctl_ethtool<ethtool_rxnfc>(ETHTOOL_GRXCLSRLCNT);

	state["rules.count"] = std::to_string(count.rule_cnt);
}

// In ethtool's letters, or else the errno.
std::string hashed_fields(const Link &link, uint32_t flow)
{
	ethtool_rxnfc hash{};
	std::string letters;

	hash.flow_type = flow;

	Outcome outcome = attempt([&] { hash = link.ioctl_ethtool(ETHTOOL_GRXFH, hash); });

	if (outcome.error != "OK")
		return outcome.error;
	for (uint32_t bit = 1; bit; bit <<= 1)
		if (hash.data & bit)
			letters += name_of(bit, hash_fields);
	return letters.empty() ? "nothing" : letters;
}

void add_xdp_features(netlink::Family &netdev, int index, State &state)
{
	// From <linux/netdev.h>, which is newer than Debian 12's headers.
	enum { dev_get = 1 };
	enum { ifindex = 1, xdp_features = 3, zc_max_segs, metadata_features, xsk_features };
	static const Names actions = {{"basic", 0},	   {"redirect", 1},   {"ndo-xmit", 2},
				      {"xsk-zerocopy", 3}, {"hw-offload", 4}, {"rx-sg", 5},
				      {"ndo-xmit-sg", 6}};
	static const Names hints = {{"timestamp", 0}, {"hash", 1}, {"vlan-tag", 2}};
	static const Names offloads = {
		{"tx-timestamp", 0}, {"tx-checksum", 1}, {"tx-launch-time-fifo", 2}};
	netlink::Request request = netdev.request(dev_get);

	request.put_u32(ifindex, index);
	netdev.socket().call(request, "netdev", [&](const nlmsghdr *reply) {
		netlink::Attributes found = netlink::Family::attributes_of(reply);

		state["xdp-features"] = list_bits(found.get<uint64_t>(xdp_features), actions);
		state["xdp-rx-metadata-features"] =
			list_bits(found.get<uint64_t>(metadata_features), hints);
		state["xsk-features"] = list_bits(found.get<uint64_t>(xsk_features), offloads);
		add_numbers(state, "", found, {{"xdp-zc-max-segs", zc_max_segs}});
	});
}

} // namespace

State read_features(const Link &link)
{
	// Far more than any kernel has. It fills in only those that it knows.
	constexpr uint32_t most = 256, per_block = 32;
	WithArray<ethtool_gstrings> names(ETHTOOL_GSTRINGS, most * ETH_GSTRING_LEN);
	WithArray<ethtool_gfeatures> bits(ETHTOOL_GFEATURES,
					  most / per_block * sizeof(ethtool_get_features_block));
	State state;

	names->string_set = ETH_SS_FEATURES;
	names.send(link);
	bits->size = most / per_block;
	bits.send(link);
	for (uint32_t i = 0; i < names->len; i++) {
		const char *name = reinterpret_cast<char *>(names->data) + i * ETH_GSTRING_LEN;
		const ethtool_get_features_block &block = bits->features[i / per_block];
		uint32_t bit = 1U << i % per_block;

		if (*name)
			state["feature." + std::string(name, strnlen(name, ETH_GSTRING_LEN))] =
				std::string(block.active & bit ? "on" : "off") +
				(block.available & ~block.never_changed & bit ? "" : "-fixed");
	}
	return state;
}

State read_state(Link &link)
{
	State state = read_features(link);

	add_link(link, state);
	add_parameters(link, state);
	state["timestamps"] = attempt([&] { add_stamping(link, state); }).error;
	state["rss"] = attempt([&] { add_rss(link, state); }).error;
	state["rules"] = attempt([&] { add_rules(link, state); }).error;
	state["rx-flow-hash.udp4"] = hashed_fields(link, UDP_V4_FLOW);
	state["rx-flow-hash.udp6"] = hashed_fields(link, UDP_V6_FLOW);
	if (link.netdev)
		add_xdp_features(*link.netdev, link.index, state);
	return state;
}

} // namespace control
