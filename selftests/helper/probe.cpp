// SPDX-License-Identifier: GPL-2.0
// Loads BPF objects, and observes skbs through selftests/bpf/probe.bpf.c.
#include "selftests/bpf/probe.h"
#include "frame.hpp"
#include "helper.hpp"

#include <arpa/inet.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <cstring>
#include <linux/if_ether.h>
#include <sys/stat.h>

namespace {

constexpr size_t pages_per_cpu = 256;

class Probe : public Observer {
public:
	Probe(const Options &options, const std::string &label)
		: prefix_(label + "."), outgoing_(label == "qdisc"),
		  least_(options.number("least")), target_(open_pinned(options, "target")),
		  records_(open_pinned(options, "records"))
	{
		Device device(options.text(label));
		struct stat ns;

		buffer_ = must(perf_buffer__new(records_, pages_per_cpu, on_record, on_loss, this,
						nullptr),
			       "perf buffer");
		must(stat(namespace_path(device.ns).c_str(), &ns), device.ns);
		aim({uint32_t(ns.st_ino), uint32_t(device.index()), outgoing_});
	}

	~Probe() override { perf_buffer__free(buffer_); }

	void finish(Report &report) override
	{
		aim({});
		report_ = &report;
		add("skbs", 0);
		add("missed", 0);
		must(perf_buffer__consume(buffer_), "perf buffer");
	}

private:
	void aim(const probe_target &target)
	{
		uint32_t key = 0;

		must(bpf_map_update_elem(target_, &key, &target, BPF_ANY), "probe target");
	}

	static void on_loss(void *self, int /*cpu*/, __u64 count)
	{
		static_cast<Probe *>(self)->add("missed", count);
	}

	static void on_record(void *self, int /*cpu*/, void *data, __u32 /*size*/)
	{
		auto *probe = static_cast<Probe *>(self);
		probe_record skb;

		memcpy(&skb, data, sizeof(skb));
		// Lengths count from the Ethernet header, as the settings' do.
		if (!probe->outgoing_)
			skb.len += ETH_HLEN;
		if (skb.len < probe->least_)
			return;
		probe->count_shape(skb);
		probe->count_checksum(skb,
				      {static_cast<uint8_t *>(data) + sizeof(skb), skb.copied});
		probe->count_metadata(skb);
		if (probe->outgoing_)
			probe->count_for_driver(skb);
	}

	void count_shape(const probe_record &skb)
	{
		add("skbs", 1);
		range("len", skb.len);
		range("head", skb.len - skb.data_len);
		range("frags", skb.frags);
		range("members", skb.members);
		range("piece", skb.piece);
		range("align", skb.align);
		range("headroom", skb.headroom);
		// Equal for the same shapes in any order, as each CPU has its own buffer.
		add("shapes",
		    ((skb.data_len * 31L + skb.frags) * 31 + skb.members) * 31 + skb.piece);
	}

	void count_checksum(const probe_record &skb, View bytes)
	{
		uint16_t claimed = ntohs(internet_sum({}, skb.csum));
		// 0 and 0xffff are the same sum.
		bool right = claimed % 0xffff == internet_sum(bytes) % 0xffff;

		add("none", skb.ip_summed == PROBE_CSUM_NONE);
		add("unnecessary", skb.ip_summed == PROBE_CSUM_UNNECESSARY);
		add("complete", skb.ip_summed == PROBE_CSUM_COMPLETE);
		add("partial", skb.ip_summed == PROBE_CSUM_PARTIAL);
		add("csum_right", skb.copied && right);
		range("level", skb.csum_level);
	}

	void count_metadata(const probe_record &skb)
	{
		uint16_t protocol = ntohs(skb.protocol);

		add("gso", skb.gso_size != 0);
		add("typed_gso", skb.gso_size && skb.gso_type);
		add("l4_hashed", skb.l4_hash);
		add("in_band", protocol == ETH_P_8021Q || protocol == ETH_P_8021AD);
		if (skb.gso_size)
			range("mss", skb.gso_size);
		range("hash", skb.hash);
		range("mark", skb.mark);
		// The receive queue is stored plus one.
		range("queue", long{skb.queue_mapping} - 1);
	}

	void count_for_driver(const probe_record &skb)
	{
		add("owned", skb.owned);
		add("timed", skb.timed);
		add("encapsulated", skb.encapsulation);
		range("priority", skb.priority);
		range("network", skb.network);
		range("transport", skb.transport);
		if (skb.ip_summed == PROBE_CSUM_PARTIAL)
			range("csum_start", skb.csum_start);
		if (skb.encapsulation) {
			range("inner_mac", skb.inner_mac);
			range("inner_network", skb.inner_network);
			range("inner_transport", skb.inner_transport);
		}
	}

	void add(const char *name, long count) { (*report_)[prefix_ + name] += count; }
	void range(const char *name, long value) { report_->range(prefix_ + name, value); }

	std::string prefix_;
	bool outgoing_;
	size_t least_;
	Fd target_, records_;
	perf_buffer *buffer_;
	Report *report_ = nullptr;
};

} // namespace

Fd open_pinned(const Options &options, const std::string &name)
{
	std::string path = options.text("pins") + "/" + name;

	return Fd(must(bpf_obj_get(path.c_str()), path));
}

std::unique_ptr<Observer> observe_skbs(const Options &options, const std::string &label)
{
	return std::make_unique<Probe>(options, label);
}

void load_bpf(const Options &options, Report &report)
{
	std::string path = options.text("object"), pins = options.text("pins");
	bpf_object *object = must(bpf_object__open(path.c_str()), path);
	bpf_program *program;
	bpf_map *map;

	InNamespace inside(options.has("bound") ? Device(options.text("bound")).ns : "");

	if (options.has("bound")) {
		constexpr uint32_t device_bound = 1 << 6;

		program = bpf_object__next_program(object, nullptr);
		bpf_program__set_ifindex(program, Device(options.text("bound")).index());
		bpf_program__set_flags(program, device_bound);
	}
	must(bpf_object__load(object), path);
	// bpf_object__pin_maps() would rewrite any dot in the path. The map of a program's
	// constants has a dot in its name, which a pin may not have.
	bpf_object__for_each_map(map, object)
	{
		if (!bpf_map__is_internal(map))
			must(bpf_map__pin(map, (pins + "/" + bpf_map__name(map)).c_str()), pins);
	}
	bpf_object__for_each_program(program, object)
	{
		std::string pin = pins + "/" + bpf_program__name(program);

		if (bpf_program__type(program) == BPF_PROG_TYPE_TRACING)
			must(bpf_link__pin(must(bpf_program__attach(program), pin), pin.c_str()),
			     pin);
		else
			must(bpf_program__pin(program, pin.c_str()), pin);
		report["programs"]++;
	}
}
