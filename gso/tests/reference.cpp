// SPDX-License-Identifier: GPL-2.0
#include "gso/tests/reference.hpp"

#include <algorithm>

namespace naive {
namespace {

// As in Linux, options that belong to the first fragment alone become no-ops.
void blank_uncopied_options(Bytes &header, size_t at)
{
	while (at < header.size() && header[at] != 0) {
		const size_t len = header[at] == 1 ? 1 : header[at + 1];

		if (!(header[at] & 0x80))
			std::fill_n(header.begin() + at, len, 1);
		at += len;
	}
}

// All but the last fragment carry a multiple of eight bytes.
size_t next_size(size_t left, size_t room)
{
	return left <= room ? left : room / 8 * 8;
}

Frames ipv4_fragments(const Bytes &frame, size_t ip, uint32_t mtu)
{
	const size_t header_len = (frame[ip] & 15) * 4, start = ip + header_len;
	const uint16_t field = get16(frame, ip + 6);
	Frames frames;

	for (size_t at = start, size; at < frame.size(); at += size) {
		size = next_size(frame.size() - at, mtu - header_len);

		const bool more = at + size < frame.size() || field & 0x2000;
		const Bytes data = slice(frame, at, size);
		Bytes out = slice(frame, 0, start);

		if (at != start)
			blank_uncopied_options(out, ip + 20);
		set16(out, ip + 2, header_len + data.size());
		set16(out, ip + 6, (field & 0x1fff) + (at - start) / 8 + (more ? 0x2000 : 0));
		set16(out, ip + 10, 0);
		set16(out, ip + 10, ~sum(out, ip));
		append(out, data);
		frames.push_back(out);
	}
	return frames;
}

struct Unfragmentable {
	size_t end;
	size_t next_header;
};

// As in Linux: up to destination options that follow a routing header.
Unfragmentable unfragmentable(const Bytes &frame, size_t ip)
{
	Unfragmentable part{ip + 40, ip + 6};
	bool routed = false;

	for (;;) {
		const uint8_t type = frame[part.next_header];

		if (type != IPPROTO_HOPOPTS && type != IPPROTO_ROUTING &&
		    (type != IPPROTO_DSTOPTS || routed))
			return part;
		routed |= type == IPPROTO_ROUTING;
		part = {part.end + (frame[part.end + 1] + 1) * 8, part.end};
	}
}

Frames ipv6_fragments(const Bytes &frame, size_t ip, uint32_t mtu, uint32_t id)
{
	const Unfragmentable part = unfragmentable(frame, ip);
	uint8_t protocol = frame[part.next_header];
	size_t start = part.end;
	uint16_t field = 0;
	Frames frames;

	if (protocol == IPPROTO_FRAGMENT) {
		protocol = frame[start];
		field = get16(frame, start + 2);
		id = get32(frame, start + 4);
		start += 8;
	}
	for (size_t at = start, size; at < frame.size(); at += size) {
		Bytes out = slice(frame, 0, part.end);

		size = next_size(frame.size() - at, mtu - (part.end - ip) - 8);
		out[part.next_header] = IPPROTO_FRAGMENT;
		put16(out, protocol << 8);
		put16(out, (field + at - start) | (at + size < frame.size()));
		put32(out, id);
		append(out, slice(frame, at, size));
		set16(out, ip + 4, out.size() - ip - 40);
		frames.push_back(out);
	}
	return frames;
}

} // namespace

Bytes summed(const Packet &packet)
{
	const gso_request &request = packet.request;
	const uint32_t field = request.csum_start + request.csum_offset;
	Bytes frame = packet.bytes;

	if (!(request.flags & GSO_F_CSUM))
		return frame;
	if (request.flags & GSO_F_CRC32C)
		finish_crc(frame, request.csum_start, field);
	else if (request.flags & GSO_F_FCOE_CRC)
		set32(frame, field,
		      __builtin_bswap32(
			      crc32(slice(frame, request.csum_start, request.csum_offset))));
	else
		finish_checksum(frame, request.csum_start, field);
	return frame;
}

std::vector<Spec> split(const Spec &spec, uint32_t mss)
{
	std::vector<Spec> parts;
	Spec next = spec;

	for (size_t at = 0; at < spec.payload.size(); at += mss) {
		next.payload = slice(spec.payload, at, mss);
		parts.push_back(next);
		if (at + mss < spec.payload.size())
			parts.back().tcp.flags &= ~(FIN | PSH);

		if (!spec.accurate_ecn)
			next.tcp.flags &= ~CWR;
		next.tcp.seq += mss;
		next.ip.id += !spec.fixed_id;
		for (Tunnel &tunnel : next.tunnels)
			tunnel.ip.id += !spec.fixed_outer_id || &tunnel != next.tunnels.data();
	}
	return parts;
}

Frames segments(const Spec &spec, uint32_t mss)
{
	Frames frames;

	for (const Spec &part : split(spec, mss))
		frames.push_back(finished(part).bytes);
	return frames;
}

size_t network_of(View frame)
{
	size_t type = 12;

	while (get16(frame, type) == CTAG || get16(frame, type) == STAG)
		type += 4;
	return type + 2;
}

Frames fragments(const Bytes &frame, uint32_t mtu, uint32_t id)
{
	const size_t ip = network_of(frame);

	return frame[ip] >> 4 == 4 ? ipv4_fragments(frame, ip, mtu)
				   : ipv6_fragments(frame, ip, mtu, id);
}

Frames tagged(Frames frames, uint16_t proto, uint16_t tci)
{
	for (Bytes &frame : frames) {
		frame.insert(frame.begin() + 12, 4, 0);
		set32(frame, 12, uint32_t{proto} << 16 | tci);
	}
	return frames;
}

std::vector<Spec> plain_specs(uint8_t protocol)
{
	// Router alert is copied into every fragment; record route is not.
	const Bytes alert_and_record{0x94, 4, 0, 0, 1, 7, 7, 4, 0, 0, 0, 0};
	const Bytes source_route{0x83, 7, 4, 192, 0, 2, 99, 0};
	const Extension hop{IPPROTO_HOPOPTS}, route{IPPROTO_ROUTING}, options{IPPROTO_DSTOPTS, 16};
	std::vector<Spec> specs{
		{},
		{.ip = {.version = 6}},
		{.tcp = {.options = timestamps(7, 9)}},
		{.ip = {.version = 6}, .tcp = {.options = timestamps(7, 9)}},
		{.tags = {CTAG}, .ip = {.df = false, .tos = 2}},
		{.tags = {STAG, CTAG}, .ip = {.version = 6, .tos = 2}},
		{.ip = {.options = alert_and_record}},
		{.ip = {.options = source_route}, .tcp = {.options = Bytes(40, 1)}},
		{.ip = {.version = 6, .extensions = {hop}}},
		{.ip = {.version = 6, .extensions = {options}}},
		{.ip = {.version = 6, .extensions = {hop, options, route, options}}},
	};

	for (Spec &spec : specs)
		spec.protocol = protocol;
	return specs;
}

std::vector<Spec> icmp_specs()
{
	std::vector<Spec> specs = plain_specs(IPPROTO_ICMP);

	for (Spec &spec : specs)
		if (spec.ip.version == 6)
			spec.protocol = IPPROTO_ICMPV6;
	return specs;
}

std::vector<Spec> tunnel_specs(uint8_t protocol)
{
	const Tunnel kinds[] = {
		{.encap = Encap::ip},
		{.encap = Encap::gre},
		{.encap = Encap::gre, .csum = true, .extra = 4},
		{.encap = Encap::gretap, .extra = 4, .inner_tags = {CTAG}},
		{.encap = Encap::gretap, .csum = true},
		{.encap = Encap::vxlan},
		{.encap = Encap::vxlan, .csum = true},
		{.encap = Encap::geneve, .extra = 8},
		{.encap = Encap::geneve, .csum = true, .extra = 24, .inner_tags = {CTAG}},
	};
	std::vector<Spec> specs;

	for (Tunnel tunnel : kinds) {
		for (const int outer : {4, 6}) {
			tunnel.ip = {.version = outer, .id = 0x1234, .df = false};
			for (const int inner : {4, 6})
				specs.push_back({.tunnels = {tunnel},
						 .ip = {.version = inner},
						 .protocol = protocol});
		}
	}
	return specs;
}

std::vector<Spec> all_specs(uint8_t protocol)
{
	std::vector<Spec> specs = plain_specs(protocol);

	std::ranges::copy(tunnel_specs(protocol), std::back_inserter(specs));
	return specs;
}

} // namespace naive
