// SPDX-License-Identifier: GPL-2.0
// Sends a fixed assortment of frames, and lists the skbs that the receiver's stack gets. Two
// drivers that behave alike give the same list.
#include "frame.hpp"
#include "helper.hpp"
#include "selftests/bpf/probe.h"

#include <algorithm>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <cstring>
#include <fstream>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <sched.h>
#include <sstream>
#include <sys/ioctl.h>
#include <sys/stat.h>

namespace {

// A driver has its odd buffer, such as the last of a page. Two of three are never odd.
constexpr size_t copies = 3;
// With their copies, fewer frames than one poll takes.
constexpr size_t sizes_at_once = 16;
constexpr uint16_t marker_type = ETH_P_802_EX1 + 1;
constexpr uint8_t experimental_protocol = 253;

struct Kind {
	const char *name;
	int version = 4; // of IP; 0 for none
	uint8_t protocol = IPPROTO_UDP;
	bool every_size = false;
	bool tagged = false;
	bool damaged = false;
	bool fragment = false;
	uint64_t address = 0; // if not the receiver's
};

constexpr Kind tcp4{.name = "tcp4", .protocol = IPPROTO_TCP, .every_size = true};
constexpr Kind tcp6{.name = "tcp6", .version = 6, .protocol = IPPROTO_TCP};
constexpr Kind kinds[] = {
	{.name = "not-ip", .version = 0, .every_size = true},
	tcp4,
	{.name = "udp6", .version = 6, .every_size = true},
	tcp6,
	{.name = "udp4"},
	{.name = "unknown", .protocol = experimental_protocol},
	{.name = "ipip", .protocol = IPPROTO_IPIP},
	{.name = "tagged", .tagged = true},
	{.name = "damaged", .damaged = true},
	{.name = "fragment", .fragment = true},
	{.name = "broadcast", .address = 0xffffffffffff},
	{.name = "other-group", .address = 0x01005e123456},
	{.name = "other-host", .address = 0x020000123456},
};

struct Segment {
	size_t index = 0;
	size_t sequence = 0;
	bool push = true;
};

Bytes words(std::initializer_list<size_t> values)
{
	Bytes bytes;

	for (size_t value : values)
		bytes.insert(bytes.end(), {uint8_t(value >> 8), uint8_t(value)});
	return bytes;
}

Bytes operator+(Bytes front, const Bytes &back)
{
	front.insert(front.end(), back.begin(), back.end());
	return front;
}

void store_checksum(Bytes &bytes, size_t offset, uint16_t start)
{
	uint16_t sum = ~internet_sum(bytes, start);

	std::ranges::copy(words({sum ? sum : 0xffffU}), &bytes[offset]);
}

// For hosts that do not exist, so that nothing answers.
Bytes ip_packet(const Kind &kind, size_t payload, const Segment &segment)
{
	const Bytes addresses = kind.version == 4
					? words({0xc633, 0x6401, 0xc633, 0x6402})
					: words({0x2001, 0xdb8, 9, 0, 0, 0, 0, 1}) +
						  words({0x2001, 0xdb8, 9, 0, 0, 0, 0, 2});
	const bool tcp = kind.protocol == IPPROTO_TCP;
	Bytes body(payload, 0x5a);

	if (kind.protocol == IPPROTO_IPIP) {
		body = ip_packet({.name = "inner"}, payload, segment);
	} else if (tcp || kind.protocol == IPPROTO_UDP) {
		body = (tcp ? words({9, 9, segment.sequence >> 16, segment.sequence, 0, 1,
				     segment.push ? 0x5018U : 0x5010U, 0xffff, 0, 0})
			    : words({9, 9, 8 + payload, 0})) +
		       body;
		store_checksum(body, tcp ? 16 : 6,
			       pseudo_sum(addresses, kind.protocol, body.size() + kind.damaged));
	}
	if (kind.version == 6)
		return words({0x6000, 0, body.size(), size_t{kind.protocol} << 8 | 64}) +
		       addresses + body;

	Bytes header = words({0x4500, 20 + body.size(), segment.index,
			      kind.fragment ? 0x2000U : 0x4000U, 64U << 8 | kind.protocol, 0}) +
		       addresses;
	store_checksum(header, 10, 0);
	return header + body;
}

std::string describe(const probe_record &skb)
{
	std::ostringstream text;

	text << "len " << skb.len + ETH_HLEN << " linear " << skb.len + ETH_HLEN - skb.data_len
	     << " frags " << skb.frags << " members " << skb.members << " piece " << skb.piece
	     << " align " << skb.align << " csum " << skb.ip_summed << " level " << skb.csum_level
	     << " mss " << skb.gso_size << " gso_type " << skb.gso_type << " protocol " << std::hex
	     << ntohs(skb.protocol);
	return text.str();
}

// Each frame goes three times, because virtio-net's last buffer in a page is larger than the rest.
std::string majority(std::span<const std::string> three)
{
	return three[1] == three[2] ? three[1] : three[0];
}

class Assortment {
public:
	explicit Assortment(const Options &options)
		: options_(options), receiver_(options.text("to")),
		  out_(Device(options.text("dev")).packet_socket(0)),
		  in_(receiver_.packet_socket(marker_type)),
		  target_(open_pinned(options, "target")),
		  records_(open_pinned(options, "records")),
		  buffer_(must(perf_buffer__new(records_, 256, on_record, nullptr, this, nullptr),
			       "perf buffer"),
			  perf_buffer__free),
		  max_len_(receiver_.mtu() + ETH_HLEN), list_(options.text("list"))
	{
		const ifreq address = receiver_.query(SIOCGIFHWADDR);
		struct stat ns = {};

		for (size_t i = 0; i < ETH_ALEN; i++)
			address_ = address_ << 8 | uint8_t(address.ifr_hwaddr.sa_data[i]);
		set_option(out_, SOL_PACKET, PACKET_QDISC_BYPASS, 1);
		set_option(out_, SOL_SOCKET, SO_SNDBUFFORCE, 16 << 20);
		// An emulated NIC takes a while to start, and first delivers what it had missed.
		wait_until("the link",
			   [&] { return send_marker() && marker_arrives(Milliseconds(200)); });
		must(stat(namespace_path(receiver_.ns).c_str(), &ns), receiver_.ns);
		aim({uint32_t(ns.st_ino), uint32_t(receiver_.index()), 0});
	}

	long send_all()
	{
		for (const Kind &kind : kinds)
			send_sizes(kind);
		for (const Kind &kind : {tcp4, tcp6})
			for (size_t full : {1, 5, 16, 30})
				for (size_t tail : {1, 100, 600, 1300})
					// A sender that pads would change the shortest.
					if (tail > 1 || !options_.has("least"))
						send_burst(kind, full, tail);
		aim({});
		if (!list_.flush())
			throw std::runtime_error("cannot write " + options_.text("list"));
		return cases_;
	}

private:
	static void on_record(void *self, int /*cpu*/, void *data, __u32 /*size*/)
	{
		probe_record skb;

		memcpy(&skb, data, sizeof(skb));
		if (ntohs(skb.protocol) != marker_type)
			static_cast<Assortment *>(self)->skbs_.push_back(describe(skb));
	}

	void aim(const probe_target &target)
	{
		const uint32_t key = 0;

		must(bpf_map_update_elem(target_, &key, &target, BPF_ANY), "probe target");
	}

	static Bytes addresses(uint64_t to)
	{
		return words({to >> 32, to >> 16, to, 0x200, 0, 0xff});
	}

	Bytes frame(const Kind &kind, size_t payload, const Segment &segment = {}) const
	{
		Bytes link = addresses(kind.address ? kind.address : address_) +
			     (kind.tagged ? words({ETH_P_8021Q, 5}) : Bytes());

		if (!kind.version)
			return link + words({ETH_P_802_EX1}) + Bytes(payload, 0x5a);
		return link + words({size_t(kind.version == 4 ? ETH_P_IP : ETH_P_IPV6)}) +
		       ip_packet(kind, payload, segment);
	}

	bool send_marker()
	{
		marker_ = addresses(address_) + words({marker_type, ++markers_}) + Bytes(ETH_ZLEN);
		return send(out_, marker_.data(), marker_.size(), 0) > 0;
	}

	bool marker_arrives(Milliseconds limit)
	{
		Bytes arrived(marker_.size());

		while (arrived != marker_ && readable(in_, limit))
			must(recv(in_, arrived.data(), arrived.size(), 0), "recv");
		return arrived == marker_;
	}

	// Returns the skbs that they became.
	std::vector<std::string> exchange(const std::vector<Bytes> &frames, bool in_one_poll)
	{
		auto deadline = std::chrono::steady_clock::now() + patience;
		int unsent = in_one_poll && options_.has("flush");

		for (const Bytes &bytes : frames)
			must(send(out_, bytes.data(), bytes.size(), 0), "send");
		// To sleep would be to let the receiver poll.
		while (unsent && std::chrono::steady_clock::now() < deadline)
			must(ioctl(out_, SIOCOUTQ, &unsent), "SIOCOUTQ");
		if (!send_marker() || !marker_arrives(patience))
			throw std::runtime_error("the link lost a frame");
		must(perf_buffer__consume(buffer_.get()), "perf buffer");
		return std::exchange(skbs_, {});
	}

	bool is_wanted(const Kind &kind, size_t len) const
	{
		auto is_near = [len](size_t edge) { return len + 1 >= edge && len <= edge + 1; };
		const size_t step = options_.number("step", 1);

		if (len < size_t(options_.number("least")))
			return false;
		if (len == max_len_ || len == 100 || len == ETH_ZLEN - 10)
			return true;
		if (!kind.every_size)
			return len % (step * 7) == 0;
		// Around the least frame, and the sizes at which some driver changes its ways.
		return len % step == 0 ||
		       std::ranges::any_of(std::array{ETH_ZLEN, 128, 252, 255, 1204}, is_near);
	}

	void send_sizes(const Kind &kind)
	{
		const size_t headers = frame(kind, 0).size();
		std::vector<Bytes> frames;

		for (size_t len = headers + 1; len <= max_len_; len++) {
			if (is_wanted(kind, len))
				frames.insert(frames.end(), copies, frame(kind, len - headers));
			if (frames.size() < copies * sizes_at_once && len < max_len_)
				continue;

			const std::vector<std::string> skbs = exchange(frames, false);
			for (size_t i = 0; i < frames.size(); i += copies)
				add(kind.name + (" " + std::to_string(frames[i].size())),
				    skbs.size() == frames.size()
					    ? majority(std::span(skbs).subspan(i))
					    : std::to_string(skbs.size()) + " skbs in this batch");
			frames.clear();
		}
	}

	// Full segments and then a short one, for GRO.
	void send_burst(const Kind &kind, size_t full, size_t tail)
	{
		const size_t mss = max_len_ - frame(kind, 0).size();
		std::vector<std::string> outcomes(copies);
		std::vector<Bytes> frames;

		for (size_t i = 0; i <= full; i++)
			frames.push_back(
				frame(kind, i < full ? mss : tail, {i, i * mss, i == full}));
		for (std::string &outcome : outcomes)
			for (const std::string &skb : exchange(frames, true))
				outcome += (outcome.empty() ? "" : "; ") + skb;
		add(kind.name + (" burst " + std::to_string(full) + "+" + std::to_string(tail)),
		    majority(outcomes));
	}

	void add(const std::string &name, const std::string &outcome)
	{
		list_ << name << ": " << outcome << '\n';
		cases_++;
	}

	const Options &options_;
	Device receiver_;
	Fd out_, in_, target_, records_;
	std::unique_ptr<perf_buffer, void (*)(perf_buffer *)> buffer_;
	size_t max_len_;
	std::ofstream list_;
	uint64_t address_ = 0;
	Bytes marker_;
	size_t markers_ = 0;
	std::vector<std::string> skbs_;
	long cases_ = 0;
};

} // namespace

// The receiver's NAPI is a thread on the first CPU. It cannot run there while we send, so one
// poll finds a whole burst, however slow the wire.
void send_assortment(const Options &options, Report &report)
{
	const sched_param priority{1};
	cpu_set_t first{};

	CPU_SET(0, &first);
	must(sched_setaffinity(0, sizeof(first), &first), "sched_setaffinity");
	must(sched_setscheduler(0, SCHED_FIFO, &priority), "sched_setscheduler");
	report["cases"] = Assortment(options).send_all();
}
