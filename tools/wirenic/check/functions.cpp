// SPDX-License-Identifier: GPL-2.0
#include "functions.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <map>
#include <memory>
#include <span>
#include <unordered_map>

#include "driver/uapi/wirenic.h"
#include "roles.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/libbpf.hpp"

namespace wirenic {
namespace {

using Btf = std::unique_ptr<btf, void (*)(btf *)>;
using Function = wirenic_check_function;

const std::string btf_directory = "/sys/kernel/btf/";
const std::string ipv6_module = "ipv6";

// The kernel's types, or a module's on top of those.
class Types {
public:
	explicit Types(const std::string &name, const Types *kernel = nullptr)
		: btf_(btf__parse_raw_split((btf_directory + name).c_str(),
					    kernel ? kernel->btf_.get() : nullptr),
		       btf__free),
		  first_id_(kernel ? btf__type_cnt(kernel->btf_.get()) : 1)
	{
	}

	explicit operator bool() const { return btf_ != nullptr; }

	// The functions whose arguments lead to an skb. They have no addresses.
	std::unordered_map<std::string_view, Function> skb_functions()
	{
		std::unordered_map<std::string_view, Function> found;
		// A BPF helper takes numbers, and has its true prototype in such a typedef.
		constexpr std::string_view helper_type = "btf_";

		for (uint32_t id = first_id_; id < btf__type_cnt(btf_.get()); id++) {
			const btf_type *type = btf__type_by_id(btf_.get(), id);

			if (!btf_is_func(type) && !btf_is_typedef(type))
				continue;

			std::string_view name = name_of(type->name_off);
			const btf_type *prototype = plain(type->type);

			if (btf_is_typedef(type)) {
				if (!name.starts_with(helper_type) || !btf_is_ptr(prototype))
					continue;
				name.remove_prefix(helper_type.size());
				prototype = plain(prototype->type);
			}
			if (auto function = describe(prototype))
				found.emplace(name, *function);
		}
		return found;
	}

private:
	enum class Argument { other, skb, holds_skb, netlink };

	std::string_view name_of(uint32_t offset) const
	{
		return btf__name_by_offset(btf_.get(), offset);
	}

	const btf_type *plain(uint32_t id) const
	{
		const btf_type *type = btf__type_by_id(btf_.get(), id);

		while (btf_is_mod(type) || btf_is_typedef(type))
			type = btf__type_by_id(btf_.get(), type->type);
		return type;
	}

	bool points_at_skb(const btf_type *type) const
	{
		return btf_is_ptr(type) && name_of(plain(type->type)->name_off) == "sk_buff";
	}

	Argument classify(const btf_type *type) const
	{
		if (!btf_is_ptr(type))
			return Argument::other;
		if (points_at_skb(type))
			return Argument::skb;

		const btf_type *target = plain(type->type);
		std::string_view name = name_of(target->name_off);

		if (name == "netlink_callback" || name == "nlmsghdr" || name == "genl_info")
			return Argument::netlink;
		if (!btf_is_struct(target))
			return points_at_skb(target) ? Argument::holds_skb : Argument::other;

		// nftables, for one, passes the skb inside a struct nft_pktinfo.
		const btf_member *first = btf_members(target);

		return btf_vlen(target) && name_of(first->name_off) == "skb" &&
				       points_at_skb(plain(first->type))
			       ? Argument::holds_skb
			       : Argument::other;
	}

	std::optional<Function> describe(const btf_type *prototype)
	{
		if (!btf_is_func_proto(prototype))
			return std::nullopt;

		Function function{};
		size_t skbs = 0;
		uint8_t position = 0;
		bool reaches_skb = false;

		for (const btf_param &parameter :
		     std::span(btf_params(prototype), btf_vlen(prototype))) {
			auto [known, is_new] = arguments_.try_emplace(parameter.type);

			if (is_new)
				known->second = classify(plain(parameter.type));
			position++;
			// Its skb is a message, and never a packet.
			if (known->second == Argument::netlink)
				return std::nullopt;
			if (known->second == Argument::skb && skbs < std::size(function.skbs))
				function.skbs[skbs++].position = position;
			reaches_skb |= known->second != Argument::other;
		}
		return reaches_skb ? std::optional(function) : std::nullopt;
	}

	Btf btf_;
	uint32_t first_id_;
	std::unordered_map<uint32_t, Argument> arguments_;
};

struct Kallsym {
	uint64_t address = 0;
	std::string_view name;
	// Empty for the kernel itself.
	std::string_view module;
};

// From a line such as "ffffffffc0a01000 t nft_do_chain\t[nf_tables]".
std::optional<Kallsym> function_symbol(std::string_view line)
{
	size_t space = line.find(' ');
	Kallsym symbol;

	if (space == line.npos || line.size() < space + 4 ||
	    (line[space + 1] != 't' && line[space + 1] != 'T'))
		return std::nullopt;
	std::from_chars(line.data(), line.data() + space, symbol.address, 16);
	symbol.name = line.substr(space + 3);
	if (size_t tab = symbol.name.find('\t'); tab != line.npos) {
		symbol.module = symbol.name.substr(tab + 2, symbol.name.size() - tab - 3);
		symbol.name = symbol.name.substr(0, tab);
	}

	// These are no entries of functions, or belong to tracepoints.
	for (std::string_view prefix : {"__pfx_", "__cfi_", "__traceiter_", "__probestub_",
					"__bpf_trace_", "perf_trace_", "trace_event_"})
		if (symbol.name.starts_with(prefix))
			return std::nullopt;
	return symbol.name.find(".cold") == line.npos ? std::optional(symbol) : std::nullopt;
}

class Chooser {
public:
	Chooser() : kernel_("vmlinux")
	{
		if (!kernel_)
			throw Error("it needs a kernel with BTF, and cannot read " + btf_directory +
				    "vmlinux");
		known_ = kernel_.skb_functions();
		// It has checkpoints, so it counts as a part of the kernel.
		if (Types types(ipv6_module, &kernel_); types)
			known_.merge(ipv6_.emplace(std::move(types)).skb_functions());
	}

	void consider(const Kallsym &symbol)
	{
		if (symbol.module.empty() || (symbol.module == ipv6_module && ipv6_))
			consider_builtin(symbol);
		else if (is_probed(symbol.module))
			chosen_.push_back({symbol.address, 0, {}});
	}

	std::vector<Function> take()
	{
		if (std::string_view missing = missing_role(with_roles_); !missing.empty())
			throw Error("this kernel has no " + std::string(missing) +
				    "() that can be probed: it may be inlined, or renamed");
		return std::move(chosen_);
	}

private:
	void consider_builtin(const Kallsym &symbol)
	{
		std::string_view name = source_name(symbol.name);
		bool is_specialized = name != symbol.name;
		auto known = known_.find(name);
		std::optional<Function> role = function_with_role(symbol.name);

		// BTF may have nothing on a specialized copy, but it lies among its kind.
		distance_ = known != known_.end() ? 0 : distance_ + 1;
		if (known == known_.end() && !role && !(is_specialized && distance_ <= neighbours))
			return;

		if (!role && is_inside_gro(name))
			return;

		Function function =
			known != known_.end() && !is_specialized ? known->second : Function{};

		if (role && (is_specialized || agrees(function, role->skbs[0]))) {
			function = *role;
			with_roles_.emplace(name);
		}
		function.address = symbol.address;
		if (is_helper(name))
			function.roles |= WIRENIC_ROLE_HELPER;
		chosen_.push_back(function);
	}

	// The module reads the argument that a role names, so that must still be the skb.
	static bool agrees(const Function &function, const wirenic_skb_argument &argument)
	{
		return !argument.position || argument.indirect ||
		       function.skbs[0].position == argument.position ||
		       function.skbs[1].position == argument.position;
	}

	// A module is probed whole, so that one without BTF is no worse off.
	bool is_probed(std::string_view module)
	{
		auto known = modules_.find(module);

		if (known == modules_.end())
			known = modules_.emplace(module, may_reach_skb(std::string(module))).first;
		return known->second;
	}

	bool may_reach_skb(const std::string &module)
	{
		// kallsyms also lists BPF programs and trampolines as if they were in modules.
		if (module == WIRENIC_KIND || access(("/sys/module/" + module).c_str(), F_OK))
			return false;

		Types types(module, &kernel_);

		return !types || !types.skb_functions().empty();
	}

	static constexpr size_t neighbours = 8;

	Types kernel_;
	std::optional<Types> ipv6_;
	std::unordered_map<std::string_view, Function> known_;
	std::map<std::string, bool, std::less<>> modules_;
	std::vector<Function> chosen_;
	Names with_roles_;
	// The symbols since the last one that takes an skb.
	size_t distance_ = neighbours;
};

} // namespace

std::vector<Function> functions_to_probe()
{
	// Its advice is for those who write BPF programs.
	libbpf_set_print(nullptr);

	Chooser chooser;
	std::ifstream kallsyms("/proc/kallsyms");

	if (!kallsyms)
		throw SystemError("it needs /proc/kallsyms");
	for (std::string line; std::getline(kallsyms, line);) {
		std::optional<Kallsym> symbol = function_symbol(line);

		if (symbol && !symbol->address)
			throw Error("/proc/kallsyms hides its addresses: it needs CAP_SYSLOG, and "
				    "kernel.kptr_restrict below 2");
		if (symbol)
			chooser.consider(*symbol);
	}
	return chooser.take();
}

} // namespace wirenic
