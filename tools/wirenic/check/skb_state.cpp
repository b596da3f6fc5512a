// SPDX-License-Identifier: GPL-2.0
#include "skb_state.hpp"

#include <arpa/inet.h>

#include <cstdio>

namespace wirenic {
namespace {

enum { checksum_none, checksum_unnecessary, checksum_complete, checksum_partial };
constexpr const char *ip_summed_names[] = {"NONE", "UNNECESSARY", "COMPLETE", "PARTIAL"};

// The bits of gso_type that mean the same in every kernel that the module builds for.
constexpr const char *gso_type_names[] = {
	"TCPV4",    "DODGY",	      "TCP_ECN", "TCP_FIXEDID", "TCPV6",      "FCOE",
	"GRE",	    "GRE_CSUM",	      "IPXIP4",	 "IPXIP6",	"UDP_TUNNEL", "UDP_TUNNEL_CSUM",
	"PARTIAL",  "TUNNEL_REMCSUM", "SCTP",	 "ESP",		"UDP",	      "UDP_L4",
	"FRAGLIST",
};

std::string gso_type_text(uint32_t type)
{
	Words names;

	for (size_t bit = 0; bit < std::size(gso_type_names); bit++)
		if (type & 1U << bit)
			names.emplace_back(gso_type_names[bit]);
	if (uint32_t others = type & ~0U << std::size(gso_type_names))
		names.push_back(hex_word(others));
	return type ? join(names, "|") : "0";
}

SkbField number_field(const char *name, int64_t value)
{
	return {name, value, std::to_string(value)};
}

SkbField hex_field(const char *name, uint32_t value)
{
	return {name, value, hex_word(value)};
}

SkbField only_if(bool is_set, const SkbField &field)
{
	return is_set ? field : SkbField{field.name, std::nullopt, "unset"};
}

SkbField offset_field(const char *name, int32_t offset)
{
	return only_if(offset != WIRENIC_UNSET_OFFSET, number_field(name, offset));
}

} // namespace

std::vector<SkbField> fields_of(const wirenic_skb_state &state)
{
	bool complete = state.ip_summed == checksum_complete;
	bool partial = state.ip_summed == checksum_partial;

	return {
		number_field("len", state.len),
		number_field("data_len", state.data_len),
		number_field("nr_frags", state.nr_frags),
		number_field("headroom", state.headroom),
		hex_field("protocol", ntohs(state.protocol)),
		{"ip_summed", state.ip_summed,
		 ip_summed_names[state.ip_summed % std::size(ip_summed_names)]},
		only_if(complete, hex_field("csum", state.csum)),
		only_if(complete, hex_field("sum_of_bytes", state.sum)),
		only_if(partial, number_field("csum_start", state.csum_start)),
		only_if(partial, number_field("csum_offset", state.csum_offset)),
		number_field("csum_level", state.csum_level),
		number_field("csum_not_inet", state.csum_not_inet),
		number_field("remcsum_offload", state.remcsum_offload),
		offset_field("mac_header", state.mac_header),
		offset_field("network_header", state.network_header),
		offset_field("transport_header", state.transport_header),
		offset_field("inner_network_header", state.inner_network_header),
		{"gso_type", state.gso_type, gso_type_text(state.gso_type)},
		number_field("gso_size", state.gso_size),
		number_field("shared", state.shared),
	};
}

Words changed_fields(const wirenic_skb_state &before, const wirenic_skb_state &after)
{
	std::vector<SkbField> was = fields_of(before), is = fields_of(after);
	Words changes;

	for (size_t i = 0; i < was.size(); i++)
		if (was[i].value != is[i].value)
			changes.push_back(was[i].name + (" " + was[i].text) + " -> " + is[i].text);
	return changes;
}

std::string hex_word(uint32_t value)
{
	char text[16];

	std::snprintf(text, sizeof(text), "0x%04x", value);
	return text;
}

Words hex_bytes(std::span<const uint8_t> bytes)
{
	Words words;

	for (uint8_t byte : bytes)
		words.push_back(hex_word(byte).substr(4));
	return words;
}

} // namespace wirenic
