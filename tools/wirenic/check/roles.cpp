// SPDX-License-Identifier: GPL-2.0
#include "roles.hpp"

#include <algorithm>
#include <map>

namespace wirenic {
namespace {

constexpr std::string_view helper_prefixes[] = {
	"skb_", "pskb_", "bpf_", "inet_proto_csum_", "eth_type_trans", "csum_", "mem",
};
// These have such a name, but run programs or pass the skb on.
constexpr std::string_view not_helpers[] = {
	"skb_do_redirect", "bpf_redirect", "bpf_prog_", "bpf_input",	 "bpf_output",
	"bpf_xmit",	   "bpf_lwt_xmit", "bpf_test_", "bpf_lwt_input", "bpf_dispatcher_",
};

constexpr uint32_t checkpoint = WIRENIC_ROLE_CHECKPOINT;
constexpr uint32_t link_input = checkpoint | WIRENIC_ROLE_INPUT;
constexpr uint32_t input = link_input | WIRENIC_ROLE_PARSED;
constexpr uint32_t gro = link_input | WIRENIC_ROLE_RECEIVE | WIRENIC_ROLE_MERGES;
// The module reads the argument of such a function without having seen the skb before.
constexpr uint32_t adopting = WIRENIC_ROLE_RECEIVE | WIRENIC_ROLE_OUTPUT;

struct Role {
	uint32_t roles;
	// The skb's place among the arguments. BTF has nothing on a specialized copy.
	uint8_t position = 1;
	bool indirect = false;
};

const std::map<std::string_view, Role> &roles()
{
	// A kernel may have renamed or inlined some. missing_role() names those that it must have.
	static const std::map<std::string_view, Role> known = {
		{"netif_receive_skb", {link_input | WIRENIC_ROLE_RECEIVE}},
		{"napi_gro_receive", {gro, 2}},
		{"gro_receive_skb", {gro, 2}},
		{"netif_receive_skb_list_internal", {WIRENIC_ROLE_FLUSHES, 0}},
		{"__netif_receive_skb_core", {link_input, 1, true}},
		// As for veth. It takes the sum to start at the MAC header, where skb->data is.
		{"__dev_forward_skb2", {input, 2}},
		{"ip_rcv_core", {input}},
		{"ip6_rcv_core", {input}},
		{"ip_forward", {input}},
		{"ip6_forward", {input}},
		{"ip_local_deliver", {input}},
		{"ip6_input", {input}},
		{"icmp_rcv", {input}},
		{"icmpv6_rcv", {input}},
		{"udp_rcv", {input}},
		{"udpv6_rcv", {input}},
		{"tcp_v4_rcv", {input | WIRENIC_ROLE_CONSUMES}},
		{"tcp_v6_rcv", {input | WIRENIC_ROLE_CONSUMES}},
		{"__udp_enqueue_schedule_skb", {WIRENIC_ROLE_CONSUMES, 2}},
		{"nf_hook_slow", {WIRENIC_ROLE_HOOK}},
		{"tcf_classify", {WIRENIC_ROLE_HOOK}},

		{"ip_local_out", {WIRENIC_ROLE_OUTPUT, 3}},
		{"__ip_local_out", {WIRENIC_ROLE_OUTPUT, 3}},
		{"ip6_local_out", {WIRENIC_ROLE_OUTPUT, 3}},
		{"__ip6_local_out", {WIRENIC_ROLE_OUTPUT, 3}},
		{"ip6_xmit", {WIRENIC_ROLE_OUTPUT, 2}},
		{"__dev_queue_xmit", {WIRENIC_ROLE_OUTPUT | checkpoint}},
		// The last call before the stack finishes a checksum or segments in software.
		{"netif_skb_features", {checkpoint | WIRENIC_ROLE_PARSED}},

		{"skb_clone", {WIRENIC_ROLE_COPIES}},
		{"skb_copy", {WIRENIC_ROLE_COPIES}},
		{"skb_copy_expand", {WIRENIC_ROLE_COPIES}},
		{"__pskb_copy_fclone", {WIRENIC_ROLE_COPIES}},
		{"skb_morph", {WIRENIC_ROLE_COPIES, 2}},
		{"skb_pp_cow_data", {WIRENIC_ROLE_COPIES, 2, true}},
		{"inet_frag_reasm_finish", {WIRENIC_ROLE_REASSEMBLES, 2}},
		{"skb_segment", {WIRENIC_ROLE_SEGMENTS}},
		{"skb_segment_list", {WIRENIC_ROLE_SEGMENTS}},

		// An skb that is freed either releases its data or has had it stolen.
		{"skb_release_data", {WIRENIC_ROLE_FREES_DATA}},
		{"pskb_expand_head", {WIRENIC_ROLE_REALLOCATES}},
		{"kfree_skb_partial", {WIRENIC_ROLE_CONSUMES}},
		{"napi_skb_free_stolen_head", {WIRENIC_ROLE_CONSUMES}},

		{"perf_event_bpf_event", {WIRENIC_ROLE_ANNOUNCES_PROGRAM, 0}},
	};

	return known;
}

} // namespace

std::string_view source_name(std::string_view symbol)
{
	return symbol.substr(0, symbol.find('.'));
}

bool is_helper(std::string_view name)
{
	name.remove_prefix(std::min(name.find_first_not_of('_'), name.size()));

	auto starts = [&](std::string_view prefix) { return name.starts_with(prefix); };

	return std::ranges::any_of(helper_prefixes, starts) &&
	       std::ranges::none_of(not_helpers, starts);
}

bool is_inside_gro(std::string_view name)
{
	return name.ends_with("_gro_receive") || name.starts_with("tcp_gro_pull") ||
	       name == "tcp_gro_lookup" || name == "__skb_gro_checksum_complete";
}

std::optional<wirenic_check_function> function_with_role(std::string_view symbol)
{
	auto found = roles().find(source_name(symbol));

	// A ".part" is the rest of a function whose beginning was inlined.
	if (found == roles().end() || symbol.find(".part") != symbol.npos ||
	    (found->second.roles & adopting && symbol != found->first))
		return std::nullopt;

	wirenic_check_function function{};

	function.roles = found->second.roles;
	function.skbs[0] = {found->second.position, found->second.indirect};
	return function;
}

bool runs_hooks(std::string_view symbol)
{
	std::optional<wirenic_check_function> function = function_with_role(symbol);

	return function && function->roles & WIRENIC_ROLE_HOOK;
}

std::string_view missing_role(const Names &found)
{
	for (std::string_view name :
	     {"skb_release_data", "kfree_skb_partial", "napi_skb_free_stolen_head",
	      "pskb_expand_head", "skb_clone", "netif_receive_skb", "__netif_receive_skb_core",
	      "__dev_queue_xmit", "netif_skb_features", "perf_event_bpf_event"})
		if (!found.contains(name))
			return name;
	// The first has become an inline wrapper of the second.
	return found.contains("napi_gro_receive") || found.contains("gro_receive_skb")
		       ? ""
		       : "gro_receive_skb";
}

} // namespace wirenic
