// SPDX-License-Identifier: GPL-2.0
#include "checksums.hpp"

#include <netinet/in.h>

#include "gso/sum.hpp"

namespace wirenic {

using namespace gso;

namespace {

// ICMP, ICMPv6 and IGMP have their checksum in the same place.
bool is_control_message(const Layer &ip, u32 len)
{
	return len >= gso::icmp::check + sizeof(u16) &&
	       (ip.protocol == proto::icmp || ip.protocol == IPPROTO_IGMP ||
		(ip.protocol == proto::icmpv6 && ip.destination));
}

bool verifies(const u8 *header, u32 len, u64 pseudo_sum = 0)
{
	return !invert(pseudo_sum + gso_sum(best_isa(), header, len));
}

// Zero has two forms, and both verify. So a checksum that verifies is kept.
void finish_checksum(u8 *header, u32 len, u32 field, u64 pseudo_sum = 0)
{
	const u16 given = load<u16>(header + field);

	store<u16>(header + field, 0);
	const u64 sum = pseudo_sum + gso_sum(best_isa(), header, len);
	store<u16>(header + field, invert(sum + given) ? invert(sum) : given);
}

void finish_transport(u8 *frame, const Layer &ip, u32 len)
{
	u8 *header = frame + ip.transport;

	if (ip.protocol == proto::tcp) {
		finish_checksum(header, len, tcp::check, ip.pseudo_sum(frame, len));
	} else if (ip.protocol == proto::udp) {
		put16(header + udp::length, len);
		// Zero says that the sender wanted none.
		if (load<u16>(header + udp::check)) {
			finish_checksum(header, len, udp::check, ip.pseudo_sum(frame, len));
			store(header + udp::check, nonzero(load<u16>(header + udp::check)));
		}
	} else if (ip.protocol == proto::gre && get16(header) & gre::has_check) {
		finish_checksum(header, len, gre::check);
	} else if (ip.protocol == proto::sctp) {
		store<u32>(header + sctp::check, 0);
		store(header + sctp::check, crc_field(gso_crc32c(best_isa(), header, len)));
	} else if (is_control_message(ip, len)) {
		finish_checksum(header, len, gso::icmp::check,
				ip.protocol == proto::icmpv6 ? ip.pseudo_sum(frame, len) : 0);
	}
}

u32 fcs_for(Bytes frame)
{
	return crc_field(gso_crc32(frame.data(), frame.size() - fcs_len));
}

} // namespace

gso_isa best_isa()
{
	static const gso_isa isa = gso_isa_best();

	return isa;
}

bool knows_checksum(const Layer &ip, u32 end)
{
	return !ip.fragment && (ip.check_offset() || ip.protocol == proto::gre ||
				is_control_message(ip, end - ip.transport));
}

void finish_layer(u8 *frame, const Layer &ip, u32 end)
{
	if (!ip.fragment)
		finish_transport(frame, ip, end - ip.transport);
	if (ip.end(frame) != end)
		ip.set_end(frame, end);
	else if (ip.version == 4)
		finish_ipv4_header(frame, ip);
}

void finish_ipv4_header(u8 *frame, const Layer &ip)
{
	finish_checksum(frame + ip.network, ip.transport - ip.network, ipv4::check);
}

// The length is in the pseudo-header, so it is in a finished checksum and in Linux's seed.
bool transport_confirms(const u8 *frame, const Layer &ip, u32 end)
{
	const u8 *header = frame + ip.transport;
	const u32 len = end - ip.transport;

	if (ip.fragment || !ip.destination ||
	    (ip.protocol != proto::tcp && ip.protocol != proto::udp) ||
	    len < ip.check_offset() + sizeof(u16))
		return false;

	const u16 check = load<u16>(header + ip.check_offset());
	const u64 pseudo_sum = ip.pseudo_sum(frame, len);
	// Other systems leave nothing, or a seed without the length. Those match only by chance.
	if (!check || check == fold(ip.pseudo_sum(frame, 0)))
		return false;
	return check == fold(pseudo_sum) || verifies(header, len, pseudo_sum);
}

bool ipv4_header_confirms(const u8 *frame, const Layer &ip, u32 end)
{
	const u8 *header = frame + ip.network;
	const u32 len = end - ip.network;

	return ip.version == 4 && len < max_ip_len && load<u16>(header + ipv4::check) &&
	       verifies(header, ip.transport - ip.network, net16(len));
}

bool ends_in_fcs(Bytes frame)
{
	return frame.size() > eth::len + fcs_len &&
	       load<u32>(frame.last(fcs_len).data()) == fcs_for(frame);
}

void finish_fcs(std::span<u8> frame)
{
	store(frame.last(fcs_len).data(), fcs_for(frame));
}

} // namespace wirenic
