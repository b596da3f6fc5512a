// SPDX-License-Identifier: GPL-2.0
// Gives selftests/bpf/scripted.bpf.c its orders, and reports what it saw.
#include "selftests/bpf/scripted.h"
#include "helper.hpp"

#include <bpf/bpf.h>

namespace {

const std::map<std::string, uint32_t> script_actions = {{"pass", SCRIPT_PASS},
							{"tx", SCRIPT_TX},
							{"redirect", SCRIPT_REDIRECT},
							{"cpumap", SCRIPT_CPUMAP},
							{"reach", SCRIPT_REACH}};

class ScriptObserver : public Observer {
public:
	explicit ScriptObserver(const Options &options) : map_(open_pinned(options, "orders"))
	{
		script orders{};

		orders.action = script_actions.at(options.text("xdp"));
		orders.flip = options.number("flip");
		orders.tail = options.number("extend") - options.number("trim");
		must(bpf_map_update_elem(map_, &key, &orders, BPF_ANY), "orders");
		if (orders.action == SCRIPT_CPUMAP)
			start_cpu(open_pinned(options, "cpus"));
	}

	void finish(Report &report) override
	{
		script last{}, no_orders{};

		must(bpf_map_lookup_elem(map_, &key, &last), "orders");
		must(bpf_map_update_elem(map_, &key, &no_orders, BPF_ANY), "orders");
		report["xdp.frames"] = last.frames;
		report["xdp.len"] = last.len;
		report["xdp.linear"] = last.linear;
		report["xdp.meta_error"] = last.meta_error;
		report["xdp.reach"] = last.reach;
	}

private:
	// The entry stays for later runs, because replacing it is slow.
	static void start_cpu(const Fd &cpus)
	{
		uint32_t queue_size = 64, present;

		if (bpf_map_lookup_elem(cpus, &key, &present))
			must(bpf_map_update_elem(cpus, &key, &queue_size, BPF_ANY), "cpumap");
	}

	static constexpr uint32_t key = 0;
	Fd map_;
};

} // namespace

std::unique_ptr<Observer> observe_script(const Options &options)
{
	return std::make_unique<ScriptObserver>(options);
}
