// SPDX-License-Identifier: GPL-2.0
// The requests of "control" that set a link's own parameters. They go by netlink where ethtool 6.1
// uses it, and otherwise by ioctl.
#include "control.hpp"

#include <cstring>
#include <linux/ethtool_netlink.h>
#include <linux/net_tstamp.h>
#include <netinet/ether.h>

namespace control {

const Names stamp_types = {
	{"off", HWTSTAMP_TX_OFF},
	{"on", HWTSTAMP_TX_ON},
	{"onestep-sync", HWTSTAMP_TX_ONESTEP_SYNC},
	{"onestep-p2p", HWTSTAMP_TX_ONESTEP_P2P},
};

const Names stamp_filters = {
	{"none", HWTSTAMP_FILTER_NONE},
	{"all", HWTSTAMP_FILTER_ALL},
	{"some", HWTSTAMP_FILTER_SOME},
	{"ptpv1-l4-event", HWTSTAMP_FILTER_PTP_V1_L4_EVENT},
	{"ptpv1-l4-sync", HWTSTAMP_FILTER_PTP_V1_L4_SYNC},
	{"ptpv1-l4-delay-req", HWTSTAMP_FILTER_PTP_V1_L4_DELAY_REQ},
	{"ptpv2-l4-event", HWTSTAMP_FILTER_PTP_V2_L4_EVENT},
	{"ptpv2-l4-sync", HWTSTAMP_FILTER_PTP_V2_L4_SYNC},
	{"ptpv2-l4-delay-req", HWTSTAMP_FILTER_PTP_V2_L4_DELAY_REQ},
	{"ptpv2-l2-event", HWTSTAMP_FILTER_PTP_V2_L2_EVENT},
	{"ptpv2-l2-sync", HWTSTAMP_FILTER_PTP_V2_L2_SYNC},
	{"ptpv2-l2-delay-req", HWTSTAMP_FILTER_PTP_V2_L2_DELAY_REQ},
	{"ptpv2-event", HWTSTAMP_FILTER_PTP_V2_EVENT},
	{"ptpv2-sync", HWTSTAMP_FILTER_PTP_V2_SYNC},
	{"ptpv2-delay-req", HWTSTAMP_FILTER_PTP_V2_DELAY_REQ},
	{"ntp-all", HWTSTAMP_FILTER_NTP_ALL},
};

Bytes parse_mac(const std::string &text)
{
	const ether_addr *address = ether_aton(text.c_str());

	if (!address)
		throw std::runtime_error("'" + text + "' is not a MAC address");
	return {address->ether_addr_octet, address->ether_addr_octet + ETH_ALEN};
}

namespace {

const Names off_or_on = {{"off", 0}, {"on", 1}};

template <bool up>
std::string set_up(Link &link, Words &)
{
	link.set({}, IFF_UP, up);
	return "";
}

std::string set_mtu(Link &link, Words &words)
{
	link.set([&](netlink::Request &request) { request.put_u32(IFLA_MTU, words.number()); });
	return "";
}

std::string set_address(Link &link, Words &words)
{
	Bytes mac = parse_mac(words.next());

	link.set([&](netlink::Request &request) {
		request.put(IFLA_ADDRESS, mac.data(), ETH_ALEN);
	});
	return "";
}

// The kernel reports success even for a feature that stays as it was.
std::string set_features(Link &link, Words &words)
{
	std::map<std::string, bool> wanted;
	auto put_bits = [&](netlink::Request &request) {
		for (const auto &feature : wanted)
			request.nest(ETHTOOL_A_BITSET_BITS_BIT, [&] {
				request.put_string(ETHTOOL_A_BITSET_BIT_NAME, feature.first);
				if (feature.second)
					request.put_flag(ETHTOOL_A_BITSET_BIT_VALUE);
			});
	};

	do {
		std::string name = words.next();

		wanted[name] = words.choice(off_or_on);
	} while (!words.empty());
	link.call_ethtool(ETHTOOL_MSG_FEATURES_SET, [&](netlink::Request &request) {
		request.nest(ETHTOOL_A_FEATURES_WANTED, [&] {
			request.nest(ETHTOOL_A_BITSET_BITS, [&] { put_bits(request); });
		});
	});

	State features = read_features(link);

	for (const auto &[name, on] : wanted)
		if (features["feature." + name].starts_with("on") != on)
			return "ignored";
	return "done";
}

// It has 32 bits if it is a number, and 8 if it is a choice.
struct Parameter {
	uint16_t attribute;
	Names choices{};
};

using Parameters = std::map<std::string, Parameter>;

const Parameters ring_parameters = {
	{"rx", {ETHTOOL_A_RINGS_RX}},
	{"rx-mini", {ETHTOOL_A_RINGS_RX_MINI}},
	{"rx-jumbo", {ETHTOOL_A_RINGS_RX_JUMBO}},
	{"tx", {ETHTOOL_A_RINGS_TX}},
	{"data-split",
	 {ETHTOOL_A_RINGS_TCP_DATA_SPLIT,
	  {{"auto", ETHTOOL_TCP_DATA_SPLIT_UNKNOWN},
	   {"off", ETHTOOL_TCP_DATA_SPLIT_DISABLED},
	   {"on", ETHTOOL_TCP_DATA_SPLIT_ENABLED}}}},
};

const Parameters channel_parameters = {
	{"rx", {ETHTOOL_A_CHANNELS_RX_COUNT}},
	{"tx", {ETHTOOL_A_CHANNELS_TX_COUNT}},
	{"other", {ETHTOOL_A_CHANNELS_OTHER_COUNT}},
	{"combined", {ETHTOOL_A_CHANNELS_COMBINED_COUNT}},
};

const Parameters coalesce_parameters = {
	{"rx-usecs", {ETHTOOL_A_COALESCE_RX_USECS}},
	{"rx-frames", {ETHTOOL_A_COALESCE_RX_MAX_FRAMES}},
	{"tx-usecs", {ETHTOOL_A_COALESCE_TX_USECS}},
	{"tx-frames", {ETHTOOL_A_COALESCE_TX_MAX_FRAMES}},
	{"adaptive-rx", {ETHTOOL_A_COALESCE_USE_ADAPTIVE_RX, off_or_on}},
};

const Parameters pause_parameters = {
	{"autoneg", {ETHTOOL_A_PAUSE_AUTONEG, off_or_on}},
	{"rx", {ETHTOOL_A_PAUSE_RX, off_or_on}},
	{"tx", {ETHTOOL_A_PAUSE_TX, off_or_on}},
};

const Parameters mode_parameters = {
	{"autoneg", {ETHTOOL_A_LINKMODES_AUTONEG, off_or_on}},
	{"duplex", {ETHTOOL_A_LINKMODES_DUPLEX, {{"half", DUPLEX_HALF}, {"full", DUPLEX_FULL}}}},
};

void put_parameters(netlink::Request &request, Words &words, const Parameters &parameters)
{
	while (!words.empty()) {
		const Parameter &parameter = words.choice(parameters);

		if (parameter.choices.empty())
			request.put_u32(parameter.attribute, words.number());
		else
			request.put_u8(parameter.attribute, words.choice(parameter.choices));
	}
}

template <uint8_t command, const Parameters &parameters>
std::string set_parameters(Link &link, Words &words)
{
	link.call_ethtool(command, [&](netlink::Request &request) {
		put_parameters(request, words, parameters);
	});
	return "";
}

std::string set_speed(Link &link, Words &words)
{
	link.call_ethtool(ETHTOOL_MSG_LINKMODES_SET, [&](netlink::Request &request) {
		request.put_u32(ETHTOOL_A_LINKMODES_SPEED, words.number());
		put_parameters(request, words, mode_parameters);
	});
	return "";
}

template <typename T>
struct Count {
	uint32_t T::*now, T::*most;
};

// Makes the changes that @words name, if any, and answers with each count and its limit.
template <typename T>
std::string exchange_counts(Link &link, Words &words, uint32_t get, uint32_t set,
			    const std::map<std::string, Count<T>> &counts)
{
	std::vector<std::pair<Count<T>, uint32_t>> changes;
	std::string answer;

	while (!words.empty()) {
		Count<T> count = words.choice(counts);

		changes.emplace_back(count, words.number());
	}

	T values = link.ioctl_ethtool<T>(get);

	for (const auto &[count, value] : changes)
		values.*count.now = value;
	if (!changes.empty()) {
		link.ioctl_ethtool(set, values);
		values = link.ioctl_ethtool<T>(get);
	}
	for (const auto &[name, count] : counts)
		answer += " " + name + "=" + std::to_string(values.*count.now) + "/" +
			  std::to_string(values.*count.most);
	return answer.substr(1);
}

std::string exchange_rings(Link &link, Words &words)
{
	using T = ethtool_ringparam;

	return exchange_counts<T>(link, words, ETHTOOL_GRINGPARAM, ETHTOOL_SRINGPARAM,
				  {{"rx", {&T::rx_pending, &T::rx_max_pending}},
				   {"rx-mini", {&T::rx_mini_pending, &T::rx_mini_max_pending}},
				   {"rx-jumbo", {&T::rx_jumbo_pending, &T::rx_jumbo_max_pending}},
				   {"tx", {&T::tx_pending, &T::tx_max_pending}}});
}

std::string exchange_channels(Link &link, Words &words)
{
	using T = ethtool_channels;

	return exchange_counts<T>(link, words, ETHTOOL_GCHANNELS, ETHTOOL_SCHANNELS,
				  {{"rx", {&T::rx_count, &T::max_rx}},
				   {"tx", {&T::tx_count, &T::max_tx}},
				   {"other", {&T::other_count, &T::max_other}},
				   {"combined", {&T::combined_count, &T::max_combined}}});
}

std::string restart(Link &link, Words &)
{
	link.ioctl_ethtool<ethtool_value>(ETHTOOL_NWAY_RST);
	return "";
}

std::string test_online(Link &link, Words &)
{
	uint32_t count = link.ioctl_ethtool<ethtool_drvinfo>(ETHTOOL_GDRVINFO).testinfo_len;
	WithArray<ethtool_test> test(ETHTOOL_TEST, count * sizeof(uint64_t));

	test->len = count;
	test.send(link);
	return test->flags & ETH_TEST_FL_FAILED ? "failed" : "passed";
}

std::string set_copybreak(Link &link, Words &words)
{
	exchange_copybreak(link, ETHTOOL_STUNABLE, words.number());
	return "";
}

std::string exchange_stamping(Link &link, Words &words)
{
	hwtstamp_config config{};
	bool sets = !words.empty();

	if (sets) {
		config.tx_type = words.number(stamp_types);
		config.rx_filter = words.number(stamp_filters);
	}
	link.device.query(sets ? SIOCSHWTSTAMP : SIOCGHWTSTAMP, &config);
	return name_of(config.tx_type, stamp_types) + " " +
	       name_of(config.rx_filter, stamp_filters);
}

} // namespace

void exchange_copybreak(const Link &link, uint32_t command, uint32_t value)
{
	WithArray<ethtool_tunable> tunable(command, sizeof(value));

	tunable->id = ETHTOOL_RX_COPYBREAK;
	tunable->type_id = ETHTOOL_TUNABLE_U32;
	tunable->len = sizeof(value);
	memcpy(static_cast<void *>(tunable->data), &value, sizeof(value));
	tunable.send(link);
}

const Handlers link_requests = {
	{"up", set_up<true>},
	{"down", set_up<false>},
	{"mtu", set_mtu},
	{"address", set_address},
	{"feature", set_features},
	{"rings", set_parameters<ETHTOOL_MSG_RINGS_SET, ring_parameters>},
	{"channels", set_parameters<ETHTOOL_MSG_CHANNELS_SET, channel_parameters>},
	{"coalesce", set_parameters<ETHTOOL_MSG_COALESCE_SET, coalesce_parameters>},
	{"pause", set_parameters<ETHTOOL_MSG_PAUSE_SET, pause_parameters>},
	{"speed", set_speed},
	{"ioctl-rings", exchange_rings},
	{"ioctl-channels", exchange_channels},
	{"restart", restart},
	{"self-test", test_online},
	{"rx-copybreak", set_copybreak},
	{"timestamps", exchange_stamping},
};

} // namespace control
