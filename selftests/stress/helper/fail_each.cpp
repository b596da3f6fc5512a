// SPDX-License-Identifier: GPL-2.0
// Repeats a request with its first allocation failing, then its second, and so on.
#include "stress.hpp"

#include "driver/uapi/wirenic.h"
#include "tools/wirenic/plumbing/netlink.hpp"

#include <fcntl.h>
#include <functional>
#include <linux/ethtool.h>
#include <linux/if_ether.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace {

// The kernel's fault injection, for this thread alone.
class Faults {
public:
	struct Outcome {
		bool injected, refused;
	};

	Outcome during(long nth, const std::function<long()> &call) const
	{
		char left = 0;

		arm(nth);

		const bool refused = call() < 0;

		must(pread(file_, &left, 1, 0), "fail-nth");
		arm(0);
		return {left == '0', refused};
	}

	Outcome request(long nth, const Device &device, unsigned long number, ifreq argument) const
	{
		device.name.copy(argument.ifr_name, IFNAMSIZ - 1);
		return during(nth, [&] { return ioctl(device.control, number, &argument); });
	}

private:
	void arm(long nth) const
	{
		const std::string text = std::to_string(nth);

		must(pwrite(file_, text.data(), text.size(), 0), "fail-nth");
	}

	const Fd file_{must(open("/proc/thread-self/fail-nth", O_RDWR), "fail-nth")};
};

// A setting with two values, of which the one not in use is asked for.
template <typename Settings>
struct Toggle {
	uint32_t get, set;
	uint32_t Settings::*field;
	uint32_t one, other;

	Faults::Outcome attempt(const Faults &faults, long nth, const Device &device,
				Report &report) const
	{
		Settings before = read(device), wanted = before;
		ifreq argument{};

		wanted.cmd = set;
		wanted.*field = before.*field == one ? other : one;
		argument.ifr_data = reinterpret_cast<char *>(&wanted);

		const auto outcome = faults.request(nth, device, SIOCETHTOOL, argument);

		report["wrong"] +=
			read(device).*field != (outcome.refused ? before : wanted).*field;
		return outcome;
	}

	Settings read(const Device &device) const
	{
		Settings settings{};

		settings.cmd = get;
		device.query(SIOCETHTOOL, &settings);
		return settings;
	}
};

constexpr Toggle<ethtool_ringparam> rings{ETHTOOL_GRINGPARAM, ETHTOOL_SRINGPARAM,
					  &ethtool_ringparam::rx_pending, 64, 128};
constexpr Toggle<ethtool_channels> channels{ETHTOOL_GCHANNELS, ETHTOOL_SCHANNELS,
					    &ethtool_channels::combined_count, 1, 2};

Faults::Outcome reopen(const Faults &faults, long nth, const Device &device, Report &report)
{
	ifreq up = device.query(SIOCGIFFLAGS), down = up;

	down.ifr_flags &= ~IFF_UP;
	must(ioctl(device.control, SIOCSIFFLAGS, &down), "down");

	const auto outcome = faults.request(nth, device, SIOCSIFFLAGS, up);

	report["wrong"] += !(device.query(SIOCGIFFLAGS).ifr_flags & IFF_UP) != outcome.refused;
	must(ioctl(device.control, SIOCSIFFLAGS, &up), "up");
	return outcome;
}

// Creates or deletes the pair n0 and n0p, with one queue each since sysfs allocates for every one.
wirenic::netlink::Request link_request(uint16_t type, uint16_t flags = 0)
{
	wirenic::netlink::Request request(type, flags);

	request.put_header(ifinfomsg{});
	request.put_string(IFLA_IFNAME, "n0");
	request.put_u32(IFLA_NUM_TX_QUEUES, 1);
	request.put_u32(IFLA_NUM_RX_QUEUES, 1);
	request.nest(IFLA_LINKINFO, [&] { request.put_string(IFLA_INFO_KIND, WIRENIC_KIND); });
	return request;
}

// Asked for a name that is missing, the kernel would first run modprobe, which takes seconds here.
long count_links()
{
	auto *const links = must(if_nameindex(), "if_nameindex");
	long count = 0;

	while (links[count].if_index)
		count++;
	if_freenameindex(links);
	return count;
}

Faults::Outcome create(const Faults &faults, long nth, const Device &device, Report &report)
{
	const InNamespace inside(device.ns);
	const Fd route = socket_in("", AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	auto add = link_request(RTM_NEWLINK, NLM_F_CREATE), del = link_request(RTM_DELLINK);
	// Not through Socket::call(), whose answer would be among the allocations that fail.
	auto post = [&](nlmsghdr *message) { return send(route, message, message->nlmsg_len, 0); };
	const long links = count_links();
	auto outcome = faults.during(nth, [&] { return post(add.header()); });

	// Only an error is answered.
	outcome.refused |= readable(route, {});
	report["wrong"] += count_links() != links + (outcome.refused ? 0 : 2);
	must(post(del.header()), "netlink");
	return outcome;
}

// A link that has just come up drops what is sent too early.
void await_frame(const Device &from, const Device &to)
{
	const Fd sender = from.packet_socket(0), receiver = to.packet_socket(ETH_P_802_EX1);
	Bytes frame(ETH_ZLEN);

	frame[2 * ETH_ALEN] = ETH_P_802_EX1 >> 8;
	frame[2 * ETH_ALEN + 1] = ETH_P_802_EX1 & 0xff;
	wait_until("a frame from " + from.name, [&] {
		return send(sender, frame.data(), frame.size(), 0) > 0 &&
		       readable(receiver, Milliseconds(20));
	});
}

} // namespace

void fail_each_allocation(Arguments arguments, Report &report)
{
	const std::string &what = arguments[0];
	const Device device(arguments[1]), peer(arguments[2]);
	const Faults faults;
	Faults::Outcome outcome{true, false};

	for (long nth = 1; outcome.injected; nth++) {
		if (what == "rings")
			outcome = rings.attempt(faults, nth, device, report);
		else if (what == "channels")
			outcome = channels.attempt(faults, nth, device, report);
		else if (what == "open")
			outcome = reopen(faults, nth, device, report);
		else if (what == "create")
			outcome = create(faults, nth, device, report);
		else
			throw std::runtime_error("'" + what +
						 "' is not rings, channels, open or create");
		report["refused"] += outcome.refused;
		await_frame(device, peer);
		await_frame(peer, device);
	}
	report["last_refused"] = outcome.refused;
}
