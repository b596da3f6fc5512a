// SPDX-License-Identifier: GPL-2.0
#include "frame.hpp"

#include <array>
#include <linux/if_ether.h>
#include <netinet/in.h>

uint16_t internet_sum(View bytes, uint64_t start)
{
	uint64_t sum = start;

	for (size_t i = 0; i + 1 < bytes.size(); i += 2)
		sum += be16(bytes, i);
	if (bytes.size() % 2)
		sum += bytes.back() << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

uint16_t pseudo_sum(View addresses, uint8_t protocol, size_t len)
{
	return internet_sum(addresses, protocol + len);
}

namespace {

constexpr auto crc32c_table = [] {
	std::array<uint32_t, 256> table{};

	for (uint32_t i = 0; i < table.size(); i++) {
		table[i] = i;
		for (int bit = 0; bit < 8; bit++)
			table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0x82f63b78 : 0);
	}
	return table;
}();

struct Truncated {};

View first(View bytes, size_t len)
{
	if (len > bytes.size())
		throw Truncated();
	return bytes.first(len);
}

View after(View bytes, size_t len)
{
	return bytes.subspan(first(bytes, len).size());
}

class Examiner {
public:
	Findings findings;

	void ethernet(View frame)
	{
		network(be16(first(frame, ETH_HLEN), 12), after(frame, ETH_HLEN));
	}

private:
	void verdict(bool right) { (right ? findings.good : findings.bad)++; }

	void network(uint16_t type, View packet)
	{
		switch (type) {
		case ETH_P_8021Q:
		case ETH_P_8021AD:
			findings.tags += !findings.layers;
			return network(be16(first(packet, 4), 2), after(packet, 4));
		case ETH_P_TEB:
			return ethernet(packet);
		case ETH_P_IP:
			return ipv4(packet);
		case ETH_P_IPV6:
			return ipv6(packet);
		}
	}

	// A length of 0 is BIG TCP's, and stands for all there is.
	View trim(View packet, size_t len)
	{
		if (!len)
			len = packet.size();
		if (!findings.layers++)
			findings.padding = after(packet, len);
		return first(packet, len);
	}

	void ipv4(View packet)
	{
		packet = trim(packet, be16(first(packet, 20), 2));

		View header = first(packet, (first(packet, 20)[0] & 0xf) * 4);

		findings.bad += internet_sum(header) != 0xffff;
		findings.id = be16(packet, 4);
		if (be16(packet, 6) & 0x3fff)
			findings.fragment = true;
		else
			transport(packet[9], packet.subspan(12, 8), after(packet, header.size()));
	}

	void ipv6(View packet)
	{
		size_t len = be16(first(packet, 40), 4);
		View rest = after(trim(packet, len ? 40 + len : 0), 40);
		uint8_t next = packet[6];

		while (next == IPPROTO_HOPOPTS || next == IPPROTO_DSTOPTS) {
			next = first(rest, 8)[0];
			rest = after(rest, 8 + 8 * rest[1]);
		}
		if (next == IPPROTO_FRAGMENT)
			findings.fragment = true;
		else
			transport(next, packet.subspan(8, 32), rest);
	}

	void transport(uint8_t protocol, View addresses, View data)
	{
		auto sum_is_right = [&] {
			return internet_sum(data, pseudo_sum(addresses, protocol, data.size())) ==
			       0xffff;
		};

		switch (protocol) {
		case IPPROTO_IPIP:
			return ipv4(data);
		case IPPROTO_IPV6:
			return ipv6(data);
		case IPPROTO_GRE:
			return gre(data);
		case IPPROTO_SCTP:
			return sctp(data);
		case IPPROTO_ICMP:
			return verdict(internet_sum(data) == 0xffff);
		case IPPROTO_ICMPV6:
			return verdict(sum_is_right());
		case IPPROTO_TCP:
			findings.cwr = first(data, 20)[13] & 0x80;
			findings.payload = after(data, (data[12] >> 4) * 4).size();
			return verdict(sum_is_right());
		case IPPROTO_UDP:
			if (be16(first(data, 8), 6))
				verdict(sum_is_right());
			return udp(data);
		}
	}

	void udp(View datagram)
	{
		uint16_t port = be16(datagram, 2);
		View data = after(datagram, 8);

		findings.bad += be16(datagram, 4) != datagram.size();
		findings.payload = data.size();
		if (port != vxlan_port && port != other_vxlan_port && port != geneve_port)
			return;
		findings.outer_sum |= be16(datagram, 6) != 0;
		if (port == geneve_port)
			network(be16(first(data, 8), 2), after(data, 8 + 4 * (data[0] & 0x3f)));
		else
			ethernet(after(data, 8));
	}

	void gre(View data)
	{
		uint8_t flags = first(data, 4)[0];
		bool summed = flags & 0x80, keyed = flags & 0x20, numbered = flags & 0x10;

		if (summed)
			verdict(internet_sum(data) == 0xffff);
		findings.outer_sum |= summed;
		network(be16(data, 2), after(data, 4 * (1 + summed + keyed + numbered)));
	}

	void sctp(View packet)
	{
		View field = after(first(packet, 12), 8);
		uint32_t crc = ~0U, stored = 0;

		for (size_t i = 0; i < packet.size(); i++)
			crc = crc >> 8 ^ crc32c_table[(crc ^ (i / 4 == 2 ? 0 : packet[i])) & 0xff];
		for (size_t i = 0; i < field.size(); i++)
			stored |= uint32_t{field[i]} << 8 * i;
		verdict(~crc == stored);
	}
};

} // namespace

Findings examine(View frame)
{
	Examiner examiner;

	try {
		examiner.ethernet(frame);
	} catch (const Truncated &) {
		examiner.findings.bad++;
	}
	return examiner.findings;
}
