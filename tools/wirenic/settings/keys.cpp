// SPDX-License-Identifier: GPL-2.0
#include "keys.hpp"

#include <algorithm>
#include <bit>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

using enum Key::Kind;

constexpr Key offload(const char *name, uint64_t bit)
{
	return {.name = name,
		.attribute = IFLA_WIRENIC_OFFLOADS,
		.kind = Switch,
		.initial = (WIRENIC_OFFLOADS_DEFAULT & bit) != 0,
		.in_profiles = !((WIRENIC_OFFLOADS_STACK | WIRENIC_OFFLOAD(NTUPLE)) & bit),
		.offload = bit};
}

// As the table of settings spells them.
constexpr Key::Kind CHOICE = Choice, SET = Set, SWITCH = Switch, NUMBER = Number;

constexpr Key keys[] = {
#define WIRENIC_SETTING(field, attribute, key, min, max, initial, zero, values, slow_paths, kind,  \
			in_profiles, help)                                                         \
	{key,	 attribute, kind, initial, (in_profiles) != 0, (in_profiles) == QUIRK,             \
	 values, min,	    max,  zero},
#include "driver/uapi/settings.h"

	{.name = "fixed-offloads",
	 .attribute = IFLA_WIRENIC_FIXED_OFFLOADS,
	 .kind = Set,
	 .is_quirk = true,
	 .choices = "any of the offloads"},

	offload("tx-scatter-gather", WIRENIC_OFFLOAD(SG)),
	offload("tx-scatter-gather-fraglist", WIRENIC_OFFLOAD(FRAGLIST)),
	offload("tx-checksum-ip-generic", WIRENIC_OFFLOAD(HW_CSUM)),
	offload("tx-checksum-ipv4", WIRENIC_OFFLOAD(IP_CSUM)),
	offload("tx-checksum-ipv6", WIRENIC_OFFLOAD(IPV6_CSUM)),
	offload("tx-checksum-sctp", WIRENIC_OFFLOAD(SCTP_CRC)),
	offload("tx-checksum-fcoe-crc", WIRENIC_OFFLOAD(FCOE_CRC)),
	offload("tx-tcp-segmentation", WIRENIC_OFFLOAD(TSO)),
	offload("tx-tcp6-segmentation", WIRENIC_OFFLOAD(TSO6)),
	offload("tx-tcp-ecn-segmentation", WIRENIC_OFFLOAD(TSO_ECN)),
	offload("tx-tcp-accecn-segmentation", WIRENIC_OFFLOAD(GSO_ACCECN)),
	offload("tx-tcp-mangleid-segmentation", WIRENIC_OFFLOAD(TSO_MANGLEID)),
	offload("tx-udp-segmentation", WIRENIC_OFFLOAD(GSO_UDP_L4)),
	offload("tx-sctp-segmentation", WIRENIC_OFFLOAD(GSO_SCTP)),
	offload("tx-gre-segmentation", WIRENIC_OFFLOAD(GSO_GRE)),
	offload("tx-gre-csum-segmentation", WIRENIC_OFFLOAD(GSO_GRE_CSUM)),
	offload("tx-ipxip4-segmentation", WIRENIC_OFFLOAD(GSO_IPXIP4)),
	offload("tx-ipxip6-segmentation", WIRENIC_OFFLOAD(GSO_IPXIP6)),
	offload("tx-udp_tnl-segmentation", WIRENIC_OFFLOAD(GSO_UDP_TUNNEL)),
	offload("tx-udp_tnl-csum-segmentation", WIRENIC_OFFLOAD(GSO_UDP_TUNNEL_CSUM)),
	offload("tx-tunnel-remcsum-segmentation", WIRENIC_OFFLOAD(GSO_TUNNEL_REMCSUM)),
	offload("tx-gso-partial", WIRENIC_OFFLOAD(GSO_PARTIAL)),
	offload("tx-gso-robust", WIRENIC_OFFLOAD(GSO_ROBUST)),
	offload("tx-vlan-hw-insert", WIRENIC_OFFLOAD(HW_VLAN_CTAG_TX)),
	offload("tx-vlan-stag-hw-insert", WIRENIC_OFFLOAD(HW_VLAN_STAG_TX)),
	offload("rx-vlan-hw-parse", WIRENIC_OFFLOAD(HW_VLAN_CTAG_RX)),
	offload("rx-vlan-stag-hw-parse", WIRENIC_OFFLOAD(HW_VLAN_STAG_RX)),
	offload("rx-vlan-filter", WIRENIC_OFFLOAD(HW_VLAN_CTAG_FILTER)),
	offload("rx-vlan-stag-filter", WIRENIC_OFFLOAD(HW_VLAN_STAG_FILTER)),
	offload("rx-checksum", WIRENIC_OFFLOAD(RXCSUM)),
	offload("rx-hashing", WIRENIC_OFFLOAD(RXHASH)),
	offload("gro", WIRENIC_OFFLOAD(GRO)),
	offload("rx-gro-hw", WIRENIC_OFFLOAD(GRO_HW)),
	offload("lro", WIRENIC_OFFLOAD(LRO)),
	offload("rx-udp_tunnel-port-offload", WIRENIC_OFFLOAD(RX_UDP_TUNNEL_PORT)),
	offload("highdma", WIRENIC_OFFLOAD(HIGHDMA)),
	offload("rx-ntuple-filter", WIRENIC_OFFLOAD(NTUPLE)),
	offload("gso", WIRENIC_OFFLOAD(GSO)),
	offload("rx-gro-list", WIRENIC_OFFLOAD(GRO_FRAGLIST)),
	offload("rx-udp-gro-forwarding", WIRENIC_OFFLOAD(GRO_UDP_FWD)),
};

static_assert(std::count_if(std::begin(keys), std::end(keys),
			    [](const Key &key) { return key.offload; }) == WIRENIC_OFFLOAD_COUNT);

// The other names that ethtool has for an offload, or for a group of them.
constexpr struct {
	const char *names;
	uint64_t offloads;
} aliases[] = {
	{"sg scatter-gather", WIRENIC_OFFLOAD(SG) | WIRENIC_OFFLOAD(FRAGLIST)},
	{"tx tx-checksumming", WIRENIC_OFFLOAD(HW_CSUM) | WIRENIC_OFFLOAD(IP_CSUM) |
				       WIRENIC_OFFLOAD(IPV6_CSUM) | WIRENIC_OFFLOAD(SCTP_CRC) |
				       WIRENIC_OFFLOAD(FCOE_CRC)},
	{"tso tcp-segmentation-offload", WIRENIC_OFFLOAD(TSO) | WIRENIC_OFFLOAD(TSO6) |
						 WIRENIC_OFFLOAD(TSO_ECN) |
						 WIRENIC_OFFLOAD(TSO_MANGLEID)},
	{"rx rx-checksumming", WIRENIC_OFFLOAD(RXCSUM)},
	{"txvlan tx-vlan-offload", WIRENIC_OFFLOAD(HW_VLAN_CTAG_TX)},
	{"rxvlan rx-vlan-offload", WIRENIC_OFFLOAD(HW_VLAN_CTAG_RX)},
	{"rxhash receive-hashing", WIRENIC_OFFLOAD(RXHASH)},
	{"ntuple ntuple-filters", WIRENIC_OFFLOAD(NTUPLE)},
	{"rx-gro generic-receive-offload", WIRENIC_OFFLOAD(GRO)},
	{"tx-generic-segmentation generic-segmentation-offload", WIRENIC_OFFLOAD(GSO)},
	{"rx-lro large-receive-offload", WIRENIC_OFFLOAD(LRO)},
};

uint64_t offloads_with_alias(const std::string &name)
{
	for (const auto &alias : aliases)
		for (const std::string &known : split(alias.names))
			if (known == name)
				return alias.offloads;
	return 0;
}

// Returns the bits that a member of a set stands for, or 0 if it is none of the set's.
Value bits_named(const Key &set, const std::string &member)
{
	Words names = set.choice_names();
	auto found = std::ranges::find(names, member);

	if (found != names.end())
		return Value{1} << (found - names.begin());
	return set.is_wide() ? offloads_with_alias(member) : 0;
}

Value parse_set(const Key &set, const std::string &text)
{
	Value value = 0;

	if (text == "none")
		return 0;
	for (const std::string &member : text.empty() ? Words{""} : split(text, ",")) {
		if (!bits_named(set, member))
			throw UsageError(std::string(set.name) + ": '" + member + "' is not valid" +
					 suggestion(member, set.choice_names(),
						    ": use " + set.valid_values()));
		value |= bits_named(set, member);
	}
	return value;
}

} // namespace

Words Key::choice_names() const
{
	Words names = split(choices, ", ");

	std::erase_if(names, [&](const std::string &word) {
		return kind == Set ? word == "any" || word == "of" || word == "and" : word == "or";
	});
	if (!is_wide())
		return names;

	names.resize(WIRENIC_OFFLOAD_COUNT);
	for (const Key &key : keys)
		if (key.offload)
			names[std::countr_zero(key.offload)] = key.name;
	return names;
}

Words Key::members(Value value) const
{
	Words names = choice_names(), found;

	// A newer module may know more members.
	for (size_t bit = 0; value; bit++, value >>= 1)
		if (value & 1)
			found.push_back(bit < names.size() ? names[bit]
							   : "bit" + std::to_string(bit));
	return found;
}

Value Key::parse(const std::string &text) const
{
	if (kind == Set)
		return parse_set(*this, text);
	if (kind != Number) {
		Words words = choice_names();

		if (auto found = std::find(words.begin(), words.end(), text); found != words.end())
			return found - words.begin();
		if (kind == Switch && (text == "0" || text == "1"))
			return text == "1";
	} else if (is_signed() && text.starts_with('-')) {
		if (auto size = parse_number(text.substr(1)); size && *size <= -min)
			return -*size;
	} else if (auto value = parse_number(zero && text == "off" ? "0" : text)) {
		if ((*value >= number(min) && *value <= max) || (zero && *value == 0))
			return *value;
	}
	throw UsageError(std::string(name) + ": '" + text + "' is not valid: use " +
			 valid_values());
}

std::string Key::format(Value value) const
{
	if (kind == Set)
		return value ? join(members(value), ",") : "none";
	// A newer module may know more choices.
	if (Words words = choice_names(); kind != Number && value < words.size())
		return words[value];
	return std::to_string(number(value));
}

std::string Key::valid_values() const
{
	if (kind == Set)
		return std::string("none, or ") + choices + ", joined by commas";
	if (kind != Number)
		return choices;

	std::string range = std::to_string(number(min)) + " to " + std::to_string(max);
	return zero ? range + ", or 0 for " + zero : range;
}

uint32_t parse_in_range(const std::string &name, const std::string &text, uint32_t min,
			uint32_t max)
{
	Key key{.name = name.c_str(), .attribute = 0, .kind = Number, .min = min, .max = max};

	return key.parse(text);
}

std::span<const Key> all_keys()
{
	return keys;
}

std::vector<const Key *> find_keys(const std::string &name)
{
	uint64_t offloads = offloads_with_alias(name);
	std::vector<const Key *> found;

	for (const Key &key : keys)
		if (key.name == name || key.offload & offloads)
			found.push_back(&key);
	return found;
}

void refuse_key(const std::string &name, Words names)
{
	// The nearest key, wire-mtu, is not what was meant.
	if (name == "mtu" || name == "address")
		throw UsageError("unknown key '" + name + "': 'ip link set DEV " + name +
				 "' changes that");

	names.insert(names.end(), {"profile", "quirks"});
	for (const Key &key : keys)
		names.emplace_back(key.name);
	for (const auto &alias : aliases)
		for (const std::string &other : split(alias.names))
			names.push_back(other);
	throw UsageError("unknown key '" + name + "'" +
			 suggestion(name, names, "; 'wirenic help set' lists the keys"));
}

std::vector<const Key *> keys_named(const std::string &name)
{
	std::vector<const Key *> found = find_keys(name);

	if (found.empty())
		refuse_key(name);
	return found;
}

const Key &key_named(const std::string &name)
{
	return *keys_named(name).front();
}

} // namespace wirenic
