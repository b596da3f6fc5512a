// SPDX-License-Identifier: GPL-2.0
// The requests of "control" for RSS and ntuple rules, with the ioctls that ethtool 6.1 makes.
#include "control.hpp"

#include <algorithm>
#include <linux/ethtool.h>
#include <linux/ethtool_netlink.h>

namespace control {

const Names hash_fields = {
	{"m", RXH_L2DA},   {"v", RXH_VLAN},	{"t", RXH_L3_PROTO}, {"s", RXH_IP_SRC},
	{"d", RXH_IP_DST}, {"f", RXH_L4_B_0_1}, {"n", RXH_L4_B_2_3},
};

namespace {

const Names flow_types = {
	{"ether", ETHER_FLOW}, {"ip4", IPV4_USER_FLOW}, {"tcp4", TCP_V4_FLOW},
	{"udp4", UDP_V4_FLOW}, {"sctp4", SCTP_V4_FLOW}, {"ah4", AH_V4_FLOW},
	{"esp4", ESP_V4_FLOW}, {"ip6", IPV6_USER_FLOW}, {"tcp6", TCP_V6_FLOW},
	{"udp6", UDP_V6_FLOW}, {"sctp6", SCTP_V6_FLOW}, {"ah6", AH_V6_FLOW},
	{"esp6", ESP_V6_FLOW},
};

std::string set_rss(Link &link, Words &words)
{
	static const Names functions = {{"toeplitz", 1}, {"xor", 2}, {"crc32", 4}};
	constexpr uint8_t symmetric_xor = 1;
	bool symmetric = words.take("symmetric");
	// A table of no entries restores the default one, and deletes any other context.
	bool resets = words.take("default") || words.take("delete");
	uint32_t queues = 0, key_size = 0, function = 0, context = 0;
	const std::map<std::string, uint32_t *> numbers = {{"equal", &queues},
							   {"key", &key_size},
							   {"context", &context},
							   {"hfunc", &function}};

	while (!words.empty()) {
		uint32_t *value = words.choice(numbers);

		*value = words.number(value == &function ? functions
							 : Names{{"new", ETH_RXFH_CONTEXT_ALLOC}});
	}
	link.ioctl_ethtool<ethtool_rxnfc>(ETHTOOL_GRXRINGS);

	WithArray<ethtool_rxfh> sizes(ETHTOOL_GRSSH, 0);

	sizes.send(link);

	uint32_t entries = queues ? sizes->indir_size : 0;
	WithArray<ethtool_rxfh> rss(ETHTOOL_SRSSH, entries * sizeof(uint32_t) + key_size);

	rss->rss_context = context;
	rss->indir_size = queues || resets ? entries : ETH_RXFH_INDIR_NO_CHANGE;
	rss->key_size = key_size;
	rss->hfunc = function;
	// Debian 12's headers have input_xfrm, the byte after hfunc, as a reserved one.
	(&rss->hfunc)[1] = symmetric ? symmetric_xor : 0;
	for (uint32_t i = 0; i < entries; i++)
		rss->rss_config[i] = i % queues;
	std::ranges::copy(seeded_bytes(key_size, 1),
			  reinterpret_cast<uint8_t *>(rss->rss_config + entries));
	rss.send(link);
	return context == ETH_RXFH_CONTEXT_ALLOC ? "context=" + std::to_string(rss->rss_context)
						 : "";
}

// A dump covers every device of the namespace, and ends at the first that fails.
std::string dump_rss(Link &, Words &)
{
	// Debian 12's headers lack ETHTOOL_MSG_RSS_GET.
	constexpr uint8_t rss_get = ETHTOOL_MSG_PSE_SET + 1;
	netlink::Family ethtool(netlink::Socket(NETLINK_GENERIC), ETHTOOL_GENL_NAME,
				ETHTOOL_GENL_VERSION);
	netlink::Request request = ethtool.request(rss_get, NLM_F_DUMP);
	int contexts = 0;

	ethtool.socket().call(request, "ethtool", [&](const nlmsghdr *) { contexts++; });
	return "contexts=" + std::to_string(contexts);
}

std::string set_flow_hash(Link &link, Words &words)
{
	ethtool_rxnfc hash{};

	hash.flow_type = words.choice(flow_types);
	for (char letter : words.next())
		hash.data |= Words(std::string(1, letter)).choice(hash_fields);
	link.ioctl_ethtool(ETHTOOL_SRXFH, hash);
	return "";
}

// Where a field's value lies in a rule. Its mask lies a fixed distance further on.
struct Field {
	size_t offset, size;
	uint32_t flow_flag = 0;
};

using Rule = ethtool_rx_flow_spec;

#define RULE_FIELD(member, ...)                                                                    \
	Field                                                                                      \
	{                                                                                          \
		offsetof(Rule, member), sizeof(Rule{}.member), __VA_ARGS__                         \
	}

std::map<std::string, Field> fields_of(const std::string &flow)
{
	bool six = flow.ends_with('6');
	std::map<std::string, Field> fields = {
		{"vlan-etype", RULE_FIELD(h_ext.vlan_etype, FLOW_EXT)},
		{"vlan", RULE_FIELD(h_ext.vlan_tci, FLOW_EXT)},
		{"user-def", RULE_FIELD(h_ext.data, FLOW_EXT)},
	};

	if (flow == "ether") {
		fields["src"] = RULE_FIELD(h_u.ether_spec.h_source);
		fields["dst"] = RULE_FIELD(h_u.ether_spec.h_dest);
		fields["proto"] = RULE_FIELD(h_u.ether_spec.h_proto);
		return fields;
	}

	// All kinds of IP flow have their fields in the same places.
	Field ports = six ? RULE_FIELD(h_u.usr_ip6_spec.l4_4_bytes)
			  : RULE_FIELD(h_u.usr_ip4_spec.l4_4_bytes);

	fields["dst-mac"] = RULE_FIELD(h_ext.h_dest, FLOW_MAC_EXT);
	fields["src-ip"] =
		six ? RULE_FIELD(h_u.usr_ip6_spec.ip6src) : RULE_FIELD(h_u.usr_ip4_spec.ip4src);
	fields["dst-ip"] =
		six ? RULE_FIELD(h_u.usr_ip6_spec.ip6dst) : RULE_FIELD(h_u.usr_ip4_spec.ip4dst);
	fields[six ? "tclass" : "tos"] =
		six ? RULE_FIELD(h_u.usr_ip6_spec.tclass) : RULE_FIELD(h_u.usr_ip4_spec.tos);
	fields["spi"] = fields["l4data"] = ports;
	fields["src-port"] = {ports.offset, sizeof(uint16_t)};
	fields["dst-port"] = {ports.offset + sizeof(uint16_t), sizeof(uint16_t)};
	if (flow.starts_with("ip"))
		fields["l4proto"] = six ? RULE_FIELD(h_u.usr_ip6_spec.l4_proto)
					: RULE_FIELD(h_u.usr_ip4_spec.proto);
	return fields;
}

// In network order.
Bytes parse_field(const std::string &text, size_t size)
{
	Bytes bytes;

	if (size == ETH_ALEN)
		return parse_mac(text);
	if (text.find_first_of(".:") != std::string::npos) {
		Address address(text, 0);

		bytes.assign(address.bytes().begin(), address.bytes().end());
	} else {
		for (uint64_t value = Words(text).number(); value || bytes.size() < size;
		     value >>= 8)
			bytes.insert(bytes.begin(), value & 0xff);
	}
	if (bytes.size() != size)
		throw std::runtime_error("'" + text + "' does not fit its field");
	return bytes;
}

void match_field(Rule &rule, const Field &field, const std::string &text)
{
	static_assert(offsetof(Rule, m_u) - offsetof(Rule, h_u) ==
		      offsetof(Rule, m_ext) - offsetof(Rule, h_ext));
	uint8_t *value = reinterpret_cast<uint8_t *>(&rule) + field.offset;
	size_t slash = text.find('/');
	Bytes mask = slash == std::string::npos ? Bytes(field.size, 0xff)
						: parse_field(text.substr(slash + 1), field.size);

	std::ranges::copy(parse_field(text.substr(0, slash), field.size), value);
	std::ranges::copy(mask, value + offsetof(Rule, m_u) - offsetof(Rule, h_u));
	rule.flow_type |= field.flow_flag;
}

// ethtool leaves the choice to a driver that offers to make it, and else takes the last free place.
uint32_t choose_location(const Link &link)
{
	auto count = link.ioctl_ethtool<ethtool_rxnfc>(ETHTOOL_GRXCLSRLCNT);
	WithArray<ethtool_rxnfc> all(ETHTOOL_GRXCLSRLALL, count.rule_cnt * sizeof(uint32_t));

	if (count.data & RX_CLS_LOC_SPECIAL)
		return RX_CLS_LOC_ANY;
	all->rule_cnt = count.rule_cnt;
	all.send(link);
	for (uint32_t location = all->data; location--;)
		if (!std::count(all->rule_locs, all->rule_locs + all->rule_cnt, location))
			return location;
	throw std::system_error(ENOSPC, std::generic_category());
}

std::string insert_rule(Link &link, Words &words)
{
	std::string flow = words.next();
	auto fields = fields_of(flow);
	std::optional<uint32_t> location;
	ethtool_rxnfc insertion{};
	Rule &rule = insertion.fs;

	rule.flow_type = Words(flow).choice(flow_types);
	if (flow == "ip4")
		rule.h_u.usr_ip4_spec.ip_ver = ETH_RX_NFC_IP4;
	while (!words.empty()) {
		std::string key = words.next();

		if (key == "drop") {
			rule.ring_cookie = RX_CLS_FLOW_DISC;
		} else if (key == "queue") {
			rule.ring_cookie = words.number();
		} else if (key == "loc") {
			location = words.number({{"any", RX_CLS_LOC_ANY}});
		} else if (key == "context") {
			rule.flow_type |= FLOW_RSS;
			insertion.rss_context = words.number();
		} else {
			match_field(rule, Words(key).choice(fields), words.next());
		}
	}
	rule.location = location ? *location : choose_location(link);
	return "loc=" +
	       std::to_string(link.ioctl_ethtool(ETHTOOL_SRXCLSRLINS, insertion).fs.location);
}

std::string delete_rule(Link &link, Words &words)
{
	ethtool_rxnfc deletion{};

	deletion.fs.location = words.number();
	link.ioctl_ethtool(ETHTOOL_SRXCLSRLDEL, deletion);
	return "";
}

} // namespace

const Handlers steering_requests = {
	{"rss", set_rss},      {"rss-dump", dump_rss},	     {"rx-flow-hash", set_flow_hash},
	{"rule", insert_rule}, {"rule-delete", delete_rule},
};

} // namespace control
