// SPDX-License-Identifier: GPL-2.0
// Hardware timestamps, as the sockets at both ends see them.
#include "helper.hpp"

#include <cstring>
#include <linux/errqueue.h>
#include <linux/net_tstamp.h>
#include <netinet/in.h>
#include <netinet/udp.h>
#include <optional>
#include <thread>

namespace {

// In nanoseconds; 0 for none.
struct Stamps {
	long software = 0, hardware = 0;
};

long nanoseconds(const timespec &time)
{
	return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

std::optional<Stamps> receive(int fd, int flags)
{
	alignas(cmsghdr) char control[512];
	msghdr message{};
	Stamps stamps;

	message.msg_control = control;
	message.msg_controllen = sizeof(control);
	if (recvmsg(fd, &message, flags) < 0)
		return std::nullopt;
	for (cmsghdr *part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
		scm_timestamping times{};

		if (part->cmsg_level != SOL_SOCKET || part->cmsg_type != SCM_TIMESTAMPING)
			continue;
		memcpy(&times, CMSG_DATA(part), sizeof(times));
		stamps = {nanoseconds(times.ts[0]), nanoseconds(times.ts[2])};
	}
	return stamps;
}

// One send. Returns its hardware stamps: the sender's, and that of its first datagram.
std::pair<long, long> exchange(int sender, int receiver, View data, long datagrams, Report &report)
{
	std::vector<long> arrivals;
	long departure = 0;

	must(send(sender, data.data(), data.size(), 0), "send");
	for (long i = 0; i < datagrams; i++) {
		std::optional<Stamps> stamps = receive(receiver, 0);

		must(stamps ? 0 : -1, "recvmsg");
		arrivals.push_back(stamps->hardware);
		report["rx_hardware"] += stamps->hardware != 0;
	}
	wait_until_sent(sender);
	while (std::optional<Stamps> stamps = receive(sender, MSG_ERRQUEUE | MSG_DONTWAIT)) {
		report["tx_hardware"] += stamps->hardware != 0;
		report["tx_software"] += stamps->software != 0;
		departure = stamps->hardware;
	}
	for (long arrival : arrivals)
		if (arrival && departure)
			report.range("lag", arrival - departure);
	return {departure, arrivals.front()};
}

} // namespace

void exchange_stamps(const Options &options, Report &report)
{
	constexpr int reported = SOF_TIMESTAMPING_RAW_HARDWARE | SOF_TIMESTAMPING_SOFTWARE;
	const Address address(options.text("address"), options.number("port", 9));
	const long datagrams = options.number("segments", 1);
	const int size = options.number("size", 100);
	const Bytes data(datagrams * size);
	Fd sender = socket_in(options.text("from"), address.family(), SOCK_DGRAM);
	Fd receiver = socket_in(options.text("to"), address.family(), SOCK_DGRAM);

	hold_everything(receiver);
	set_option(receiver, SOL_SOCKET, SO_TIMESTAMPING, reported | SOF_TIMESTAMPING_RX_HARDWARE);
	must(bind(receiver, address.get(), address.size), "bind");
	set_option(sender, SOL_SOCKET, SO_TIMESTAMPING,
		   reported | SOF_TIMESTAMPING_TX_HARDWARE | SOF_TIMESTAMPING_TX_SOFTWARE);
	if (datagrams > 1)
		set_option(sender, SOL_UDP, UDP_SEGMENT, size);
	must(connect(sender, address.get(), address.size), "connect");

	report["tx_hardware"] = report["tx_software"] = 0;
	auto [left, arrived] = exchange(sender, receiver, data, datagrams, report);
	// Long enough that rounding to nanoseconds costs the drift 20 ppb at most.
	std::this_thread::sleep_for(Milliseconds(100));
	auto [left_later, arrived_later] = exchange(sender, receiver, data, datagrams, report);

	if (long elapsed = left_later - left; elapsed && arrived)
		report["gain_ppb"] = (arrived_later - arrived - elapsed) * 1'000'000'000 / elapsed;
}
