// SPDX-License-Identifier: GPL-2.0
#include "probes.hpp"

#include <bpf/bpf.h>

#include <fstream>

#include "functions.hpp"
#include "tools/wirenic/links/link.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

// An attribute holds less than 64 KB.
constexpr size_t functions_per_request = 2048;
constexpr int max_attempts = 5;

void add_functions(netlink::Family &family, std::span<const wirenic_check_function> functions)
{
	netlink::Request request = family.request(WIRENIC_CMD_CHECK_ADD);

	request.put(WIRENIC_A_FUNCTIONS, functions.data(), functions.size_bytes());
	family.socket().call(request, "cannot check");
}

// The kernel's own refusals come first: they are quick, and say the most.
void claim(netlink::Family &family)
{
	try {
		add_functions(family, {});
	} catch (const SystemError &error) {
		if (error.code == EPERM && !error.explained)
			throw Error("cannot check: it needs root");
		throw;
	}
}

std::vector<wirenic_check_function> choose_functions()
{
	try {
		return functions_to_probe();
	} catch (const Error &error) {
		throw Error(std::string("cannot check: ") + error.what());
	}
}

// The probes tell the module of programs that are loaded later.
void add_loaded_programs(netlink::Family &family)
{
	for (uint32_t id = 0; !bpf_prog_get_next_id(id, &id);) {
		netlink::Request request = family.request(WIRENIC_CMD_CHECK_ADD);
		Fd program(bpf_prog_get_fd_by_id(id));

		if (!program)
			continue;
		request.put_u32(WIRENIC_A_PROGRAMS, program);
		family.socket().call(request, "cannot check");
	}
}

Words loaded_modules()
{
	std::ifstream list("/proc/modules");
	Words names;

	for (std::string line; std::getline(list, line);)
		names.push_back(line.substr(0, line.find(' ')));
	return names;
}

// Returns false if it may have missed a module, which came after the symbols were read.
bool start(netlink::Family &family)
{
	claim(family);

	Words modules = loaded_modules();
	std::vector<wirenic_check_function> functions = choose_functions();
	netlink::Request request = family.request(WIRENIC_CMD_CHECK_START);

	for (std::span left(functions); !left.empty();) {
		size_t count = std::min(left.size(), functions_per_request);

		add_functions(family, left.first(count));
		left = left.subspan(count);
	}
	family.socket().call(request, "cannot check");
	return loaded_modules() == modules;
}

} // namespace

Probes::Probes() : family_(open_module())
{
	for (int attempt = 1; !start(family_); attempt++) {
		if (attempt == max_attempts)
			throw Error("cannot check: modules keep being loaded");
		// Closing the old socket removes its probes.
		family_ = open_module();
	}

	program_statistics_ = Fd(bpf_enable_stats(BPF_STATS_RUN_TIME));
	if (!program_statistics_)
		throw SystemError("cannot check: cannot count the runs of BPF programs");
	add_loaded_programs(family_);
}

Observations Probes::stop()
{
	netlink::Request request = family_.request(WIRENIC_CMD_CHECK_STOP);
	Observations seen{};

	family_.socket().call(request, "cannot stop the check", [&](const nlmsghdr *reply) {
		seen.totals = netlink::Family::attributes_of(reply).get<wirenic_check_totals>(
			WIRENIC_A_TOTALS);
	});
	for (uint32_t index = 0; index < seen.totals.findings; index++) {
		request = family_.request(WIRENIC_CMD_CHECK_GET);
		request.put_u32(WIRENIC_A_INDEX, index);
		family_.socket().call(request, "cannot read a finding", [&](const nlmsghdr *reply) {
			seen.findings.push_back(
				netlink::Family::attributes_of(reply).get<wirenic_finding>(
					WIRENIC_A_FINDING));
		});
	}
	return seen;
}

} // namespace wirenic
