// SPDX-License-Identifier: GPL-2.0
// Verified transfers over UDP and ICMP echo.
#include "frame.hpp"
#include "helper.hpp"

#include <algorithm>
#include <linux/net_tstamp.h>
#include <list>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <netinet/udp.h>
#include <optional>

namespace {

constexpr size_t longest_datagram = 1 << 16;
// With lossy=1: how long a datagram may take once it has left the sender's device.
constexpr Milliseconds straggling{100};

void forbid_fragments(int fd, int family)
{
	if (family == AF_INET)
		set_option(fd, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DO);
	else
		set_option(fd, IPPROTO_IPV6, IPV6_MTU_DISCOVER, IPV6_PMTUDISC_DO);
}

// Eight bytes of padding, as IPv4 options or as IPv6 destination options.
void add_ip_options(int fd, int family)
{
	const uint8_t no_operations[] = {1, 1, 1, 1, 1, 1, 1, 0},
		      pad_n[] = {0, 0, 1, 4, 0, 0, 0, 0};

	if (family == AF_INET)
		set_option(fd, IPPROTO_IP, IP_OPTIONS, no_operations);
	else
		set_option(fd, IPPROTO_IPV6, IPV6_DSTOPTS, pad_n);
}

void join_group(int fd, const Address &group, const Device &device)
{
	group_req request{uint32_t(device.index()), group.storage};

	set_option(fd, group.family() == AF_INET ? SOL_IP : SOL_IPV6, MCAST_JOIN_GROUP, request);
}

class Flow {
public:
	Flow(const Options &options, long number)
		: lossy_(options.has("lossy")), segments_(options.number("segments", 1)),
		  pieces_(options.number("pieces"))
	{
		long count = options.number("count", 20), port = options.number("port");
		long size = options.number("size", 1400), step = options.number("grow");

		open(options, Address(options.text("address"), port ? port + number : 0));
		if (segments_ > 1)
			set_option<int>(sender_, SOL_UDP, UDP_SEGMENT, size);
		data_ = seeded_bytes(count * (size + count * step),
				     options.number("seed", 1) + number);
		for (View rest = data_; count--; size += step) {
			bool ends_send = (datagrams_.size() + 1) % segments_ == 0;

			datagrams_.push_back(
				rest.first(ends_send ? options.number("last", size) : size));
			rest = rest.subspan(datagrams_.back().size());
		}
	}

	// False once all is sent, or the socket reports an error.
	bool send_next(Report &report)
	{
		size_t count = std::min(segments_, datagrams_.size() - sent_);

		if (!count)
			return false;

		if (transmit({datagrams_[sent_].begin(), datagrams_[sent_ + count - 1].end()}) <
		    0) {
			report["error"] = errno;
			return false;
		}
		sent_ += count;
		report["sent"] += count;
		return true;
	}

	void receive_all(Report &report)
	{
		Bytes buffer(longest_datagram);
		auto next = datagrams_.begin();

		if (lossy_)
			wait_until_sent(sender_);
		for (size_t left = sent_;
		     left && readable(receiver_, lossy_ ? straggling : patience); left--) {
			ssize_t len = recv(receiver_, buffer.data(), buffer.size(), MSG_DONTWAIT);
			auto same = [&](View sent) {
				return std::ranges::equal(sent, View(buffer.data(), len));
			};

			// A wrong checksum may only be found while the datagram is copied.
			if (len < 0)
				continue;
			report["received"]++;
			if (auto found = std::find_if(next, datagrams_.end(), same);
			    found != datagrams_.end())
				next = found + 1;
			else
				report[std::ranges::any_of(datagrams_, same) ? "reordered"
									     : "damaged"]++;
		}
		collect_timestamps(report);
		collect_error(report);
	}

private:
	void open(const Options &options, Address address)
	{
		receiver_ = socket_in(options.text("to"), address.family(), SOCK_DGRAM);
		sender_ = socket_in(options.text("from"), address.family(), SOCK_DGRAM);
		hold_everything(receiver_);
		must(bind(receiver_, address.get(), address.size), "bind");
		address = Address(receiver_);
		if (options.has("join")) {
			join_group(receiver_, address, Device(options.text("join")));
			set_option(sender_, SOL_SOCKET, SO_BINDTOIFINDEX,
				   Device(options.text("dev")).index());
		}
		must(connect(sender_, address.get(), address.size), "connect");
		if (options.has("df"))
			forbid_fragments(sender_, address.family());
		if (options.has("dontfrag"))
			set_option(sender_, IPPROTO_IPV6, IPV6_DONTFRAG, 1);
		if (options.has("ip-options"))
			add_ip_options(sender_, address.family());
		if (options.has("timestamps"))
			set_option(sender_, SOL_SOCKET, SO_TIMESTAMPING,
				   SOF_TIMESTAMPING_TX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE |
					   SOF_TIMESTAMPING_OPT_TSONLY);
		set_option<int>(sender_, SOL_SOCKET, SO_MARK, options.number("mark"));
		if (options.has("zerocopy")) {
			set_option(sender_, SOL_SOCKET, SO_ZEROCOPY, 1);
			flags_ = MSG_ZEROCOPY;
		}
	}

	// With MSG_ZEROCOPY, a piece that has a page to itself becomes one frag.
	ssize_t transmit(View data)
	{
		std::vector<iovec> parts;
		msghdr message{};

		if (!pieces_)
			return send(sender_, data.data(), data.size(), flags_);
		for (size_t left = pieces_; left; left--) {
			size_t len = std::min(data.size() / left, sizeof(Page));
			Page &page = pages_.emplace_back();

			std::copy_n(data.begin(), len, page.bytes);
			parts.push_back({page.bytes, len});
			data = data.subspan(len);
		}
		message.msg_iov = parts.data();
		message.msg_iovlen = parts.size();
		return sendmsg(sender_, &message, flags_);
	}

	// Each stamp comes as a message on the error queue.
	void collect_timestamps(Report &report) const
	{
		alignas(cmsghdr) char control[256];
		msghdr message{nullptr, 0, nullptr, 0, control, sizeof(control), 0};

		report["timestamps"] += 0;
		for (; recvmsg(sender_, &message, MSG_ERRQUEUE | MSG_DONTWAIT) >= 0;
		     message.msg_controllen = sizeof(control))
			report["timestamps"] +=
				CMSG_FIRSTHDR(&message)->cmsg_type == SCM_TIMESTAMPING;
	}

	void collect_error(Report &report) const
	{
		int error;
		socklen_t size = sizeof(error);

		must(getsockopt(sender_, SOL_SOCKET, SO_ERROR, &error, &size), "SO_ERROR");
		if (error)
			report["error"] = error;
	}

	struct alignas(4096) Page {
		uint8_t bytes[4096];
	};

	std::list<Page> pages_;
	bool lossy_;
	size_t segments_, pieces_, sent_ = 0;
	int flags_ = 0;
	Fd sender_, receiver_;
	Bytes data_;
	std::vector<View> datagrams_;
};

// Other traffic on the same path, which is read as soon as it arrives.
class Bystander {
public:
	explicit Bystander(const Options &options)
		: address_(options.text("address"), 0), data_(options.number("beside")),
		  sender_(socket_in(options.text("from"), address_.family(), SOCK_DGRAM)),
		  receiver_(socket_in(options.text("to"), address_.family(), SOCK_DGRAM))
	{
		must(bind(receiver_, address_.get(), address_.size), "bind");
		address_ = Address(receiver_);
	}

	void exchange()
	{
		must(sendto(sender_, data_.data(), data_.size(), 0, address_.get(), address_.size),
		     "sendto");
		must(recv(receiver_, data_.data(), data_.size(), 0), "recv");
	}

private:
	Address address_;
	Bytes data_;
	Fd sender_, receiver_;
};

Bytes echo_request(bool ipv4, size_t size, uint64_t seed)
{
	Bytes request = seeded_bytes(sizeof(icmphdr) + size, seed);

	request[0] = ipv4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST;
	request[1] = request[2] = request[3] = 0;
	if (ipv4) {
		uint16_t checksum = ~internet_sum(request);

		request[2] = checksum >> 8;
		request[3] = checksum;
	}
	return request;
}

// A raw socket also receives all other ICMP, and for IPv4 the IP header too.
bool is_echoed(int fd, bool ipv4, View request)
{
	Bytes buffer(longest_datagram);

	for (;;) {
		View reply(buffer.data(), must(recv(fd, buffer.data(), buffer.size(), 0), "recv"));

		if (ipv4)
			reply = reply.subspan((reply[0] & 0xf) * 4);
		if (reply[0] == (ipv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY))
			return std::ranges::equal(reply.subspan(4), request.subspan(4));
	}
}

} // namespace

void send_udp(const Options &options, Report &report)
{
	std::optional<Bystander> bystander;
	std::vector<Flow> flows;

	for (const char *name : {"sent", "received", "damaged", "reordered", "error"})
		report[name] = 0;
	for (long i = 0; i < options.number("flows", 1); i++)
		flows.emplace_back(options, i);
	if (options.has("beside"))
		bystander.emplace(options);

	auto start = std::chrono::steady_clock::now();

	while (std::ranges::count_if(flows, [&](Flow &flow) { return flow.send_next(report); }))
		if (bystander)
			bystander->exchange();
	if (options.has("hold"))
		hold_until_told();
	for (Flow &flow : flows)
		flow.receive_all(report);
	report["elapsed_us"] =
		(std::chrono::steady_clock::now() - start) / std::chrono::microseconds(1);
	report["intact"] = report["received"] == report["sent"] && !report["damaged"] &&
			   !report["reordered"] && !report["error"];
}

void send_ping(const Options &options, Report &report)
{
	Address address(options.text("address"), 0);
	bool ipv4 = address.family() == AF_INET;
	Fd fd = socket_in(options.text("from"), address.family(), SOCK_RAW,
			  ipv4 ? int{IPPROTO_ICMP} : int{IPPROTO_ICMPV6});

	hold_everything(fd);
	must(connect(fd, address.get(), address.size), "connect");
	report["intact"] = 1;
	for (long i = 0; i < options.number("count", 3); i++) {
		Bytes request = echo_request(ipv4, options.number("size", 56),
					     options.number("seed", 1) + i);
		auto start = std::chrono::steady_clock::now();

		must(send(fd, request.data(), request.size(), 0), "send");
		report["intact"] &= is_echoed(fd, ipv4, request);
		report.range("rtt_us", (std::chrono::steady_clock::now() - start) /
					       std::chrono::microseconds(1));
	}
}
