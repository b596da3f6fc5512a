// SPDX-License-Identifier: GPL-2.0
// Sends malformed packets, and counts for itself what enters and leaves the driver.
#include "mutant.hpp"
#include "stress.hpp"

#include <cstring>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/membarrier.h>
#include <linux/net_tstamp.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

constexpr uint32_t virtio_header_len = sizeof(VirtioHeader), batch = 64;

// A packet socket that is never read still counts.
class Tally {
public:
	Tally(const Device &device, bool outgoing) : socket_(device.packet_socket(ETH_P_ALL))
	{
		sock_filter only_outgoing[] = {
			BPF_STMT(BPF_LD | BPF_W | BPF_ABS, uint32_t(SKF_AD_OFF + SKF_AD_PKTTYPE)),
			BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_OUTGOING, 0, 1),
			BPF_STMT(BPF_RET | BPF_K, 1),
			BPF_STMT(BPF_RET | BPF_K, 0),
		};

		set_option(socket_, SOL_SOCKET, SO_RCVBUF, 0);
		if (outgoing) {
			set_option(socket_, SOL_SOCKET, SO_ATTACH_FILTER,
				   sock_fprog{std::size(only_outgoing), only_outgoing});
			set_option(socket_, SOL_PACKET, PACKET_IGNORE_OUTGOING, 0);
			// What came in before the filter was there.
			total();
			total_ = 0;
		}
	}

	long total()
	{
		tpacket_stats stats{};
		socklen_t size = sizeof(stats);

		must(getsockopt(socket_, SOL_PACKET, PACKET_STATISTICS, &stats, &size),
		     "statistics");
		return total_ += stats.tp_packets;
	}

private:
	Fd socket_;
	long total_ = 0;
};

Fd open_entry(const std::string &via, const Device &device)
{
	if (via == "tap")
		return open_tap(device);
	if (via != "packet" && via != "bypass")
		throw std::runtime_error("'" + via + "' is not packet, bypass or tap");

	Fd fd = device.packet_socket(0);

	set_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1);
	// Nobody reads them, and the socket drops those that it has no room for.
	set_option<int>(fd, SOL_SOCKET, SO_TIMESTAMPING, SOF_TIMESTAMPING_TX_HARDWARE);
	set_option<int>(fd, SOL_PACKET, PACKET_QDISC_BYPASS, via == "bypass");
	return fd;
}

class Sender {
public:
	Sender(Fd entry, const Device &receiver)
		: received(receiver, false), entry_(std::move(entry)),
		  markers_(receiver.packet_socket(ETH_P_802_EX1))
	{
	}

	bool send(const Bytes &packet)
	{
		const bool taken = write(entry_, packet.data(), packet.size()) >= 0;

		accepted += taken;
		return taken;
	}

	// When a sound frame has crossed, so has all before it, and the link still works.
	void drain(uint32_t number)
	{
		Bytes marker(virtio_header_len + ETH_ZLEN), seen(ETH_ZLEN);
		uint8_t *frame = &marker[virtio_header_len];

		naive::set16(marker, virtio_header_len + 2 * ETH_ALEN, ETH_P_802_EX1);
		std::memcpy(frame + ETH_HLEN, &number, sizeof(number));
		await("room for a marker", [&] { return send(marker); });
		await("the marker after seed " + std::to_string(number), [&] {
			if (readable(markers_, Milliseconds(1000)))
				must(recv(markers_, seen.data(), seen.size(), 0), "a marker");
			return std::memcmp(seen.data(), frame, ETH_ZLEN) == 0;
		});
	}

	long accepted = 0;
	Tally received;

private:
	// A tiny MSS makes tens of thousands of frames, which take the debug kernel minutes.
	// So only a link that delivers nothing is given up on.
	void await(const std::string &what, const std::function<bool()> &done)
	{
		for (bool is_done = false; !is_done;) {
			const long before = received.total();

			wait_until(what, [&] {
				is_done = done();
				return is_done || received.total() != before;
			});
		}
	}

	Fd entry_, markers_;
};

} // namespace

void send_malformed(Arguments arguments, Report &report)
{
	const std::string &via = arguments[0];
	const Device receiver(arguments[3]);
	const uint32_t first = std::stoul(arguments[4]), count = std::stoul(arguments[5]);
	Tally handed(Device(arguments[2]), true);
	Sender sender(open_entry(via, Device(arguments[1])), receiver);

	// What the kernel refuses tests nothing of ours, so it does not count.
	for (uint32_t seed = first, sent = 0; sent < count; seed++) {
		if (seed - first > 20 * count + batch)
			throw std::runtime_error("nearly every packet is refused");
		sent += sender.send(mutant(seed));
		if (seed % batch == 0 || sent == count)
			sender.drain(seed);
		report["sent"] = sent;
	}
	// An RCU grace period: the poll that delivered the marker has ended.
	syscall(SYS_membarrier, MEMBARRIER_CMD_GLOBAL, 0, 0);
	// Packet sockets do not see what bypasses the qdisc.
	report["handed"] = handed.total() + (via == "bypass" ? sender.accepted : 0);
	report["received"] = sender.received.total();
}
