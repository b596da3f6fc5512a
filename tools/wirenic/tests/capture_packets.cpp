// SPDX-License-Identifier: GPL-2.0
#include "capture_packets.hpp"

#include <algorithm>

namespace wirenic::test {
namespace {

using naive::Bytes;

bool is_ipv6(const Bytes &frame)
{
	return frame[12] == 0x86;
}

// Sixteen-bit words, and then a frame from some offset on.
Bytes after_words(const std::vector<size_t> &words, const Bytes &frame, size_t from)
{
	Bytes result;

	for (size_t word : words)
		naive::put16(result, word);
	naive::append(result, naive::slice(frame, from));
	return result;
}

Bytes after_addresses(const std::vector<size_t> &words, const Bytes &frame, size_t from)
{
	Bytes result = naive::slice(frame, 0, 12);

	naive::append(result, after_words(words, frame, from));
	return result;
}

Bytes in_gre(const std::vector<size_t> &words, const Bytes &frame, size_t from, uint16_t index)
{
	return ip_packet({.id = index}, IPPROTO_GRE, after_words(words, frame, from));
}

size_t ppp_protocol(const Bytes &frame)
{
	return is_ipv6(frame) ? 0x57 : 0x21;
}

} // namespace

naive::Spec with_payload(naive::Spec spec, size_t len)
{
	spec.payload = naive::noise(len);
	return spec;
}

Bytes captured(naive::Spec spec)
{
	spec.mss = 100;
	return naive::offloaded(spec).bytes;
}

naive::Frames wire_frames(const naive::Spec &spec, uint32_t mtu)
{
	naive::Packet packet = naive::finished(with_payload(spec, 0));

	return naive::segments(spec, mtu + packet.levels[0].network - packet.payload);
}

// No checksum changes by this.
Bytes reversed(Bytes frame)
{
	const size_t len = is_ipv6(frame) ? 16 : 4;
	uint8_t *source = &frame[is_ipv6(frame) ? 22 : 26], *ports = source + 2 * len;

	std::swap_ranges(source, source + len, source + len);
	if (frame[is_ipv6(frame) ? 20 : 23] == IPPROTO_TCP)
		std::swap_ranges(ports, ports + 2, ports + 2);
	return frame;
}

Bytes ip_packet(const naive::Ip &ip, uint8_t protocol, naive::View payload)
{
	Bytes frame = naive::finished({.ip = ip}).bytes;

	frame.resize(ip.version == 4 ? 34 : 54);
	if (ip.version == 4) {
		naive::set16(frame, 16, 20 + payload.size());
		frame[23] = protocol;
		naive::set16(frame, 24, 0);
		naive::set16(frame, 24, ~naive::sum(frame, 14));
	} else {
		naive::set16(frame, 18, payload.size());
		frame[20] = protocol;
	}
	naive::append(frame, payload);
	return frame;
}

Bytes in_udp(uint16_t port, const Bytes &payload, uint16_t index)
{
	Bytes frame =
		naive::finished({.ip = {.id = index}, .protocol = IPPROTO_UDP, .payload = payload})
			.bytes;

	naive::set16(frame, 36, port);
	naive::set16(frame, 40, 0);
	naive::set16(frame, 40, ~naive::sum(frame, 26, IPPROTO_UDP + frame.size() - 34));
	return frame;
}

Bytes icmp_error(uint16_t type_and_code, uint32_t word, const Bytes &about, size_t quoted_len)
{
	const Bytes message = after_words({type_and_code, 0, word >> 16, word & 0xffff},
					  naive::slice(about, 14, quoted_len), 0);
	Bytes frame;

	if (is_ipv6(about)) {
		frame = ip_packet({.version = 6}, IPPROTO_ICMPV6, message);
		naive::set16(frame, 56, ~naive::sum(frame, 22, IPPROTO_ICMPV6 + message.size()));
	} else {
		frame = ip_packet({}, IPPROTO_ICMP, message);
		naive::set16(frame, 36, ~naive::sum(message));
	}
	return reversed(frame);
}

Bytes too_big(uint32_t mtu, const Bytes &about)
{
	return icmp_error(is_ipv6(about) ? 0x0200 : 0x0304, mtu, about, 48);
}

Bytes syn(naive::Spec spec, uint16_t mss)
{
	spec.payload.clear();
	spec.tcp.flags = naive::SYN;
	if (mss) {
		naive::put16(spec.tcp.options, 0x0204);
		naive::put16(spec.tcp.options, mss);
	}
	return naive::finished(spec).bytes;
}

Bytes syn_ack(naive::Spec spec, uint16_t mss)
{
	spec.tunnels.clear();
	spec.ip = {.version = spec.ip.version};

	Bytes frame = syn(spec, mss);
	const size_t tcp = is_ipv6(frame) ? 54 : 34;

	frame[tcp + 13] |= naive::ACK;
	naive::set16(frame, tcp + 16,
		     ~naive::fold((naive::get16(frame, tcp + 16) ^ 0xffff) + naive::ACK));
	return reversed(frame);
}

std::vector<Wrapping> all_wrappings()
{
	using Frame = const Bytes &;

	return {
		{"five tags", 12,
		 [](Frame f, uint16_t) {
			 return after_addresses(
				 {0x9100, 1, 0x88a8, 2, 0x9200, 3, 0x8100, 4, 0x8100, 5}, f, 12);
		 }},
		{"MPLS", 8,
		 [](Frame f, uint16_t) {
			 return after_addresses({0x8847, 1, 0x40, 2, 0x140}, f, 14);
		 }},
		{"a pseudowire", 22,
		 [](Frame f, uint16_t) {
			 return after_addresses({0x8847, 2, 0x140, 0, 0}, f, 0);
		 }},
		{"PPPoE in a VLAN", 8,
		 [](Frame f, uint16_t) {
			 return after_addresses(
				 {0x8100, 7, 0x8864, 0x1100, 1, f.size() - 12, ppp_protocol(f)}, f,
				 14);
		 }},
		{"MPLS in UDP", 32,
		 [](Frame f, uint16_t i) {
			 return in_udp(6635, after_words({2, 0x140}, f, 14), i);
		 }},
		{"GTP-U", 36,
		 [](Frame f, uint16_t i) {
			 return in_udp(2152, after_words({0x30ff, f.size() - 14, 0, 9}, f, 14), i);
		 }},
		{"GTP-U with an extension", 44,
		 [](Frame f, uint16_t i) {
			 return in_udp(
				 2152,
				 after_words({0x34ff, f.size() - 6, 0, 9, 0, 0x85, 0x0110, 0x0100},
					     f, 14),
				 i);
		 }},
		{"ERSPAN I", 38,
		 [](Frame f, uint16_t i) {
			 return in_gre({0, 0x88be}, f, 0, i);
		 }},
		{"ERSPAN II", 50,
		 [](Frame f, uint16_t i) {
			 return in_gre({0x1000, 0x88be, 0, 1, 0x1000, 1, 0, 0}, f, 0, i);
		 }},
		{"ERSPAN III", 62,
		 [](Frame f, uint16_t i) {
			 return in_gre({0x1000, 0x22eb, 0, 1, 0x2000, 1, 0, 0, 0, 1, 0, 0, 0, 0}, f,
				       0, i);
		 }},
		{"PPTP", 36,
		 [](Frame f, uint16_t i) {
			 return in_gre(
				 {0x3001, 0x880b, f.size() - 10, 1, 0, 1, 0xff03, ppp_protocol(f)},
				 f, 14, i);
		 }},
	};
}

Wrapping wrapping(std::string_view name)
{
	const std::vector<Wrapping> all = all_wrappings();

	return all.at(std::ranges::find(all, name, &Wrapping::name) - all.begin());
}

} // namespace wirenic::test
