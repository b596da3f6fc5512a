// SPDX-License-Identifier: GPL-2.0
#include "watch.hpp"

#include <linux/if_ether.h>
#include <poll.h>
#include <sys/stat.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/libbpf.hpp"
#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

// Inside the command, so that one file is all that a host needs.
asm(".pushsection .rodata\n"
    ".balign 8\n"
    "watch_object: .incbin \"build/bpf/watch.bpf.o\"\n"
    "watch_object_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char watch_object[], watch_object_end[];

namespace wirenic {
namespace {

constexpr uint32_t two_vlan_tags = 8;

// Every way in which a driver hands an skb over.
constexpr struct {
	const char *tracepoint;
	const char *program;
} hooks[] = {
	{"napi_gro_receive_entry", "with_gro"},	    {"napi_gro_frags_entry", "with_gro"},
	{"netif_receive_skb_entry", "without_gro"}, {"netif_receive_skb_list_entry", "without_gro"},
	{"netif_rx_entry", "without_gro"},
};

template <typename T, typename Result>
using Owned = std::unique_ptr<T, Result (*)(T *)>;

[[noreturn]] void refuse(const std::string &step)
{
	if (errno == EPERM)
		throw Error("--watch needs root, or CAP_BPF and CAP_PERFMON, and a kernel that is "
			    "not locked down");
	throw SystemError("--watch cannot " + step);
}

// Without privilege the probe fails for that reason, which loading the program then reports.
bool lacks_tracing()
{
	const int supported = libbpf_probe_bpf_prog_type(BPF_PROG_TYPE_RAW_TRACEPOINT, nullptr);

	return !supported && errno == EINVAL;
}

class Watcher {
public:
	Watcher()
		: object_(bpf_object__open_mem(watch_object, watch_object_end - watch_object,
					       nullptr),
			  bpf_object__close)
	{
		if (lacks_tracing())
			throw Error("--watch needs a kernel with CONFIG_BPF_EVENTS");
		if (!object_ || bpf_object__load(object_.get()))
			refuse("load its BPF program");
	}

	void start(const watched_link &link)
	{
		const uint32_t index = 0;

		if (bpf_map_update_elem(map("watched"), &index, &link, BPF_ANY))
			refuse("choose the link");
		for (auto [tracepoint, name] : hooks) {
			bpf_program *program =
				bpf_object__find_program_by_name(object_.get(), name);

			links_.emplace_back(bpf_program__attach_raw_tracepoint(program, tracepoint),
					    bpf_link__destroy);
			if (!links_.back())
				refuse(std::string("attach to ") + tracepoint);
		}
	}

	Sightings stop()
	{
		const int shapes = map("shapes");
		Sightings seen;
		shape key{};

		links_.clear();
		while (!bpf_map_get_next_key(shapes, seen.empty() ? nullptr : &key, &key)) {
			uint64_t count = 0;

			if (bpf_map_lookup_elem(shapes, &key, &count))
				refuse("read what it saw");
			seen.push_back({key, count});
		}
		return seen;
	}

private:
	int map(const char *name) const
	{
		return bpf_object__find_map_fd_by_name(object_.get(), name);
	}

	Owned<bpf_object, void> object_;
	std::vector<Owned<bpf_link, int>> links_;
};

watched_link identify(const Nic &nic)
{
	struct stat netns = {};

	if (fstat(open_netns(nic.netns.empty() ? "/proc/self/ns/net" : nic.netns), &netns))
		throw SystemError("cannot identify the namespace of " + nic.path);
	return {static_cast<uint32_t>(netns.st_ino), nic.ifindex,
		std::min<uint32_t>(nic.mtu + ETH_HLEN + two_vlan_tags, UINT16_MAX)};
}

} // namespace

Sightings watch(const Nic &nic, uint32_t seconds)
{
	if (access("/sys/kernel/btf/vmlinux", F_OK))
		throw Error("--watch needs a kernel with BTF: there is no /sys/kernel/btf/vmlinux");
	// Its advice is for those who write BPF programs.
	libbpf_set_print(nullptr);

	Signals signals;
	Watcher watcher;
	pollfd interruption{signals.descriptor(), POLLIN, 0};
	const timespec duration{seconds, 0};

	watcher.start(identify(nic));
	note("watching " + nic.path + " for " + counted(seconds, "second") + ", or until Ctrl-C");
	if (ppoll(&interruption, 1, &duration, nullptr) > 0)
		signals.take();
	return watcher.stop();
}

} // namespace wirenic
