// SPDX-License-Identifier: GPL-2.0
// Sends packets that no ordinary socket makes, as a virtual machine or a data plane would.
#include "frame.hpp"
#include "helper.hpp"
#include "xsk.hpp"

#include <algorithm>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <netinet/ether.h>
#include <netinet/in.h>
#include <sys/uio.h>
#include <unistd.h>

namespace {

class Packet {
public:
	// The packets of a run follow each other as those of a flow would.
	Packet(const Options &options, long number)
		: options_(options), source_(options.text("source"), 0),
		  destination_(options.text("address"), 0), tcp_(options.has("tcp")),
		  payload(seeded_bytes(options.number("size", 100), number))
	{
		begin_payload(options.text("begin", ""));
		add_ethernet();
		if (options.has("type"))
			add(payload);
		else
			add_ip_packet(number);
		if (options.has("damage"))
			frame.at(frame.size() - options.number("damage")) ^= 0xff;
		frame.resize(frame.size() + options.number("trailer"));
	}

private:
	void begin_payload(const std::string &hex)
	{
		for (size_t i = 0; 2 * i < hex.size(); i++)
			payload.at(i) = std::stoi(hex.substr(2 * i, 2), nullptr, 16);
	}

	void add_ip_packet(long number)
	{
		size_t len = (tcp_ ? 20 : 8) + payload.size();

		if (ipv4())
			add_ipv4(len, options_.has("fixed-id") ? 1 : 1 + number);
		else
			add_ipv6(len);
		header.csum_start = frame.size();
		add_transport(len, number * payload.size());
		header.header_len = frame.size();
		add(payload);
		add_checksum(len);
		if (options_.has("mss"))
			ask_for_segmentation();
	}

	bool ipv4() const { return destination_.family() == AF_INET; }
	uint8_t protocol() const { return tcp_ ? IPPROTO_TCP : IPPROTO_UDP; }
	void add(View bytes) { frame.insert(frame.end(), bytes.begin(), bytes.end()); }

	void add_words(std::initializer_list<size_t> words)
	{
		for (size_t word : words) {
			frame.push_back(word >> 8);
			frame.push_back(word);
		}
	}

	void store(size_t offset, uint16_t word)
	{
		frame[offset] = word >> 8;
		frame[offset + 1] = word;
	}

	void add_ethernet()
	{
		add(must(ether_aton(options_.text("mac").c_str()), "mac=")->ether_addr_octet);
		add_words({0x0200, 0, 0x00ff});
		if (options_.has("vlan"))
			add_words({size_t(options_.number("tpid", ETH_P_8021Q)),
				   size_t(options_.number("vlan"))});
		add_words({size_t(options_.number("type", ipv4() ? ETH_P_IP : ETH_P_IPV6))});
	}

	void add_ipv4(size_t len, size_t id)
	{
		size_t start = frame.size(), dont_fragment = tcp_ ? 0x4000 : 0;

		add_words({0x4500, 20 + len, id, dont_fragment, 64U << 8 | protocol(), 0});
		add(source_.bytes());
		add(destination_.bytes());
		store(start + 10, ~internet_sum(View(frame).subspan(start)));
	}

	void add_ipv6(size_t len)
	{
		bool padded = options_.has("ip-options");
		size_t next = padded ? uint8_t{IPPROTO_DSTOPTS} : protocol();

		add_words({0x6000, 0, len + (padded ? 8 : 0), next << 8 | 64});
		add(source_.bytes());
		add(destination_.bytes());
		if (padded)
			add_words({size_t{protocol()} << 8, 0x0104, 0, 0});
	}

	void add_transport(size_t len, size_t sequence)
	{
		size_t flags = options_.has("cwr") ? 0x90 : 0x10;

		add_words({size_t(options_.number("source-port", 9)),
			   size_t(options_.number("port", 9))});
		if (tcp_)
			add_words({sequence >> 16, sequence, 0, 1, 0x5000 | flags, 0xffff, 0, 0});
		else
			add_words({len, 0});
		header.csum_offset = tcp_ ? 16 : 6;
	}

	void add_checksum(size_t len)
	{
		size_t field = header.csum_start + header.csum_offset;

		store(field, internet_sum(source_.bytes(),
					  pseudo_sum(destination_.bytes(), protocol(), len)));
		if (options_.has("partial") || options_.has("mss"))
			header.flags = VirtioHeader::needs_csum;
		else
			store(field, ~internet_sum(View(frame).subspan(header.csum_start)));
	}

	void ask_for_segmentation()
	{
		header.gso_size = options_.number("mss");
		if (!tcp_)
			header.gso_type = VirtioHeader::gso_ufo;
		else
			header.gso_type = ipv4() ? VirtioHeader::gso_tcp4 : VirtioHeader::gso_tcp6;
		if (options_.has("cwr"))
			header.gso_type |= VirtioHeader::gso_ecn;
	}

	const Options &options_;
	Address source_, destination_;
	bool tcp_;

public:
	Bytes payload, frame;
	VirtioHeader header{};
};

void write_packet(int fd, const Packet &packet)
{
	iovec parts[] = {{const_cast<VirtioHeader *>(&packet.header), sizeof(packet.header)},
			 {const_cast<uint8_t *>(packet.frame.data()), packet.frame.size()}};

	must(writev(fd, parts, std::size(parts)), "write");
}

void send_all(const Options &options, const std::vector<Packet> &packets, Report &report)
{
	Device device(options.text("dev"));
	std::string via = options.text("via", "packet");
	Fd fd;

	if (via == "xsk") {
		XdpSocket socket(device, options);

		for (const Packet &packet : packets)
			report.range("stamp_seconds",
				     socket.send(packet.frame, packet.header) / 1'000'000'000);
		return;
	}
	if (via == "tap") {
		fd = open_tap(device);
	} else if (via == "packet") {
		fd = device.packet_socket(0);
		set_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1);
	} else {
		throw std::runtime_error("via= is packet, tap or xsk");
	}
	for (const Packet &packet : packets)
		write_packet(fd, packet);
	if (via == "packet")
		wait_until_sent(fd);
}

} // namespace

Bytes build_frame(const Options &options)
{
	return Packet(options, 0).frame;
}

void inject(const Options &options, Report &report)
{
	Address address(options.text("address"), options.number("port", 9));
	std::vector<Packet> packets;
	Bytes buffer(1 << 16);
	Fd receiver;

	if (options.has("to")) {
		receiver = socket_in(options.text("to"), address.family(), SOCK_DGRAM);
		hold_everything(receiver);
		must(bind(receiver, address.get(), address.size), "bind");
	}
	for (long i = 0; i < options.number("count", 1); i++)
		packets.emplace_back(options, i);
	send_all(options, packets, report);
	report["sent"] = packets.size();

	if (options.has("to"))
		report["intact"] = std::ranges::all_of(packets, [&](const Packet &packet) {
			size_t len = must(recv(receiver, buffer.data(), buffer.size(), 0), "recv");

			return std::ranges::equal(packet.payload, View(buffer).first(len));
		});
}
