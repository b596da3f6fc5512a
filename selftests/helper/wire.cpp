// SPDX-License-Identifier: GPL-2.0
// The observer of what a packet socket receives.
#include "frame.hpp"
#include "helper.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <linux/errqueue.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>

namespace {

constexpr uint32_t longest_frame = 1 << 20, pcap_snap_len = 1 << 18;

class Pcap {
public:
	explicit Pcap(const std::string &path) : file_(path, std::ios::app | std::ios::ate)
	{
		struct {
			uint32_t magic = 0xa1b2c3d4;
			uint16_t major = 2, minor = 4;
			uint32_t zone = 0, accuracy = 0, snap_len = pcap_snap_len, ethernet = 1;
		} header;

		if (!file_)
			throw std::runtime_error("cannot write " + path);
		if (file_.tellp() == 0)
			write(&header, sizeof(header));
	}

	void add(View frame)
	{
		uint32_t len = frame.size(), kept = std::min(len, pcap_snap_len);
		uint32_t header[] = {0, 0, kept, len};

		write(header, sizeof(header));
		write(frame.data(), kept);
	}

private:
	void write(const void *data, size_t len)
	{
		file_.write(static_cast<const char *>(data), len);
	}

	std::ofstream file_;
};

class Wire : public Observer {
public:
	explicit Wire(const Options &options)
		: awaited_(options.number("await")), counts_stamps_(options.has("stamped"))
	{
		Device device(options.text("wire"));

		mtu_ = options.number("mtu", device.mtu());
		socket_ = device.packet_socket(ETH_P_ALL);
		set_option(socket_, SOL_PACKET, PACKET_AUXDATA, 1);
		if (counts_stamps_)
			set_option<int>(socket_, SOL_SOCKET, SO_TIMESTAMPING,
					SOF_TIMESTAMPING_RAW_HARDWARE |
						SOF_TIMESTAMPING_RX_HARDWARE);
		if (options.has("pcap"))
			pcap_ = std::make_unique<Pcap>(options.text("pcap"));
	}

	void finish(Report &report) override
	{
		auto buffer = std::make_unique_for_overwrite<uint8_t[]>(longest_frame);
		long &frames = report["wire.frames"], &missed = report["wire.missed"];

		wait_until("frames", [&] {
			tpacket_stats stats = take_statistics();

			frames += stats.tp_packets - stats.tp_drops;
			missed += stats.tp_drops;
			return frames >= awaited_;
		});
		for (long left = frames; left; left--)
			receive(buffer.get(), report);
	}

private:
	// Reading them resets them.
	tpacket_stats take_statistics()
	{
		tpacket_stats stats{};
		socklen_t size = sizeof(stats);

		must(getsockopt(socket_, SOL_PACKET, PACKET_STATISTICS, &stats, &size),
		     "statistics");
		return stats;
	}

	void receive(uint8_t *buffer, Report &report)
	{
		alignas(cmsghdr) char control[CMSG_SPACE(sizeof(scm_timestamping)) +
					      CMSG_SPACE(sizeof(tpacket_auxdata))];
		iovec vector{buffer, longest_frame};
		msghdr message{nullptr, 0, &vector, 1, control, sizeof(control), 0};
		View frame(buffer, must(recvmsg(socket_, &message, 0), "packet socket"));
		cmsghdr *part = CMSG_FIRSTHDR(&message);
		// The timestamp comes first, if there is one.
		bool stamped = part->cmsg_level == SOL_SOCKET;
		tpacket_auxdata aux;

		memcpy(&aux, CMSG_DATA(stamped ? CMSG_NXTHDR(&message, part) : part), sizeof(aux));
		if (counts_stamps_)
			report["wire.stamped"] += stamped;
		count(frame, aux, report);
		if (pcap_)
			pcap_->add(frame);
	}

	void count(View frame, const tpacket_auxdata &aux, Report &report) const
	{
		Findings found = examine(frame);
		// The stack takes the outermost tag off before a packet socket sees the frame.
		bool tagged = aux.tp_status & TP_STATUS_VLAN_VALID;

		report["wire.oversize"] += frame.size() > mtu_ + ETH_HLEN + 4 * found.tags;
		report["wire.unfinished"] += !!(aux.tp_status & TP_STATUS_CSUMNOTREADY);
		report["wire.verified"] += !!(aux.tp_status & TP_STATUS_CSUM_VALID);
		report["wire.bad"] += found.bad > 0;
		report["wire.bad_verified"] += found.bad && aux.tp_status & TP_STATUS_CSUM_VALID;
		report["wire.good"] += found.good && !found.bad;
		report["wire.tunnelled"] += found.layers > 1;
		report["wire.outer_sums"] += found.outer_sum;
		report["wire.fragments"] += found.fragment;
		report["wire.cwr"] += found.cwr;
		report["wire.tagged"] += tagged;
		report["wire.double_tagged"] += tagged && found.tags;
		report["wire.padded"] += !found.padding.empty();
		report["wire.garbage"] += std::ranges::any_of(found.padding, std::identity());
		report.range("wire.len", frame.size());
		if (found.payload) {
			report.range("wire.payload", found.payload);
			report.range("wire.id", found.id);
		}
		if (tagged) {
			report.range("wire.tci", aux.tp_vlan_tci);
			report.range("wire.tpid", aux.tp_vlan_tpid);
		}
	}

	long awaited_;
	bool counts_stamps_;
	size_t mtu_;
	Fd socket_;
	std::unique_ptr<Pcap> pcap_;
};

} // namespace

std::unique_ptr<Observer> observe_wire(const Options &options)
{
	return std::make_unique<Wire>(options);
}
