// SPDX-License-Identifier: GPL-2.0
#include "rule_text.hpp"

#include "gso/rules.h"
#include "skb_state.hpp"

namespace wirenic {
namespace {

struct RuleText {
	const char *name;
	const char *kernel_repair;
	// Null where no BPF helper or flag has a bearing on the rule.
	const char *bpf_repair;
};

// In the order of enum wirenic_rule.
constexpr RuleText rule_texts[] = {
	{"csum-complete",
	 "Call skb_postpull_rcsum() on the bytes before they change and skb_postpush_rcsum() "
	 "after, or set ip_summed to CHECKSUM_NONE. Trim with pskb_trim_rcsum().",
	 "Store with bpf_skb_store_bytes() and BPF_F_RECOMPUTE_CSUM, or follow a direct write "
	 "with bpf_csum_update(). For an IPv6 address, BPF_F_PSEUDO_HDR needs one of these too, "
	 "or else BPF_F_IPV6 where the kernel has it."},
	{"csum-pull",
	 "Move skb->data with skb_pull_rcsum() and skb_push_rcsum(), or follow the move with "
	 "skb_postpull_rcsum() or skb_postpush_rcsum(). Code that sends a received skb on, "
	 "further out in the stack, calls skb_forward_csum() instead.",
	 nullptr},
	{"csum-partial",
	 "Change an address with inet_proto_csum_replace4() or inet_proto_csum_replace16(), with "
	 "pseudohdr set, and anything else with it clear. Move csum_start with the transport "
	 "header, or finish the checksum first with skb_checksum_help().",
	 "Update the checksum with bpf_l4_csum_replace(), never by a store. Give "
	 "BPF_F_PSEUDO_HDR for an address, and not for a port or the payload."},
	{"csum-level",
	 "Call __skb_decr_checksum_unnecessary() for each verified header that is removed, or "
	 "set ip_summed to CHECKSUM_NONE and csum_level to 0.",
	 "Call bpf_csum_level() with BPF_CSUM_LEVEL_DEC for each verified header that is "
	 "removed, or leave BPF_F_ADJ_ROOM_NO_CSUM_RESET out of bpf_skb_adjust_room()."},
	{"gso-type",
	 "Call iptunnel_handle_offloads() with the tunnel's type before adding its headers, and "
	 "iptunnel_pull_offloads() after removing them. Change gso_type with the IP version.",
	 "Give bpf_skb_adjust_room() the BPF_F_ADJ_ROOM_ENCAP_* flags of the headers that it "
	 "adds, and change the IP version with bpf_skb_change_proto()."},
	{"gso-size",
	 "Leave gso_size as it is when headers are removed: the sender chose it to fit the path.",
	 "Give bpf_skb_adjust_room() the flag BPF_F_ADJ_ROOM_FIXED_GSO."},
	{"lengths",
	 "Change len and data_len together with the pieces, as skb_add_rx_frag(), skb_len_add() "
	 "and pskb_trim() do. Call pskb_may_pull() before pulling a header.",
	 nullptr},
	{"header-offsets",
	 "Set the offset again after moving or removing headers, as with "
	 "skb_reset_network_header() or skb_set_transport_header().",
	 "Do not remove or trim a header that the stack has found already. Remove outer headers "
	 "with bpf_skb_adjust_room()."},
	{"shared-write",
	 "Call skb_ensure_writable() before writing to the packet, or skb_cow_head() before "
	 "pushing a header, and load pointers into it again afterwards.",
	 "Write with bpf_skb_store_bytes(), or call bpf_skb_pull_data() first."},
};
static_assert(std::size(rule_texts) == WIRENIC_RULE_COUNT);

// A module that is newer than the command may have more rules.
const RuleText &text_of_rule(uint32_t rule)
{
	static constexpr RuleText unknown{"unknown", "Update the wirenic command.", nullptr};

	return rule < WIRENIC_RULE_COUNT ? rule_texts[rule] : unknown;
}

std::string unknown_error(uint32_t error)
{
	return "error " + hex_word(error);
}

std::string pull_detail(int32_t start)
{
	return "skb->data has moved, and skb->csum is still the sum from " +
	       counted(std::abs(int64_t{start}), "byte") + (start < 0 ? " before it" : " after it");
}

std::string breach_detail(uint32_t error)
{
	switch (error & UINT16_MAX) {
	case GSO_BREACH_CSUM_RANGE:
		return "csum_start and csum_offset point outside the linear part";
	case GSO_BREACH_CSUM_START:
		return "csum_start is not at a transport header";
	case GSO_BREACH_CSUM_OFFSET:
		return "csum_offset is not that of the header's checksum";
	case GSO_BREACH_SEED:
		return "the checksum field differs from the pseudo-header's sum by " +
		       hex_word(error >> 16);
	case GSO_BREACH_LEVEL:
		return "csum_level vouches for a checksum that nobody has verified";
	case GSO_BREACH_NO_TYPE:
		return "gso_size is set, and gso_type names no protocol";
	case GSO_BREACH_TYPE:
		return "gso_type is not that of the innermost headers";
	case GSO_BREACH_TUNNEL:
		return "the packet is in a tunnel that gso_type does not name";
	case GSO_BREACH_INNER:
		return "the inner network header does not lead to the transport header";
	default:
		return unknown_error(error);
	}
}

std::string length_detail(uint32_t error)
{
	switch (error) {
	case WIRENIC_BAD_POINTERS:
		return "head, data, tail and end are out of order";
	case WIRENIC_BAD_HEADLEN:
		return "len - data_len is not the length of the linear part";
	case WIRENIC_BAD_DATA_LEN:
		return "data_len is not what the frags and the frag_list hold";
	case WIRENIC_BAD_PIECE:
		return "there are too many frags, or a piece is not in memory";
	default:
		return unknown_error(error);
	}
}

std::string offset_detail(uint32_t error)
{
	// In the order of enum wirenic_bad_offset.
	constexpr const char *headers[] = {"mac", "network", "transport", "inner_network"};
	uint32_t index = error - WIRENIC_BAD_MAC_HEADER;

	if (index >= std::size(headers))
		return unknown_error(error);
	return std::string(headers[index]) + "_header is past the end of the packet";
}

} // namespace

const char *rule_name(uint32_t rule)
{
	return text_of_rule(rule).name;
}

std::string rule_detail(uint32_t rule, uint32_t error)
{
	switch (rule) {
	case WIRENIC_RULE_CSUM_COMPLETE:
		return "skb->csum differs from the sum of the bytes by " + hex_word(error);
	case WIRENIC_RULE_CSUM_PULL:
		return pull_detail(static_cast<int32_t>(error));
	case WIRENIC_RULE_CSUM_PARTIAL:
	case WIRENIC_RULE_CSUM_LEVEL:
	case WIRENIC_RULE_GSO_TYPE:
		return breach_detail(error);
	case WIRENIC_RULE_GSO_SIZE:
		return "gso_size has grown by " + counted(error, "byte") +
		       ", and the segments exceed the MTU";
	case WIRENIC_RULE_LENGTHS:
		return length_detail(error);
	case WIRENIC_RULE_HEADER_OFFSETS:
		return offset_detail(error);
	case WIRENIC_RULE_SHARED_WRITE:
		return "bytes that a clone shares were written to";
	default:
		return unknown_error(error);
	}
}

const char *usual_repair(uint32_t rule, bool in_bpf_program)
{
	const RuleText &text = text_of_rule(rule);

	if (!in_bpf_program)
		return text.kernel_repair;
	return text.bpf_repair
		       ? text.bpf_repair
		       : "A program cannot mend this: the helper that it calls is at fault.";
}

} // namespace wirenic
