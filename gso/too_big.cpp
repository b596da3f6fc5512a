// SPDX-License-Identifier: GPL-2.0
// Builds the ICMP error that the next hop would send for a frame that exceeds the MTU.
#include "headers.hpp"

namespace gso {
namespace {

constexpr u8 hop_limit = 64;

// An error must not be answered with another. When in doubt, this takes ICMP for an error.
bool is_icmp_error(const u8 *frame, u32 avail, const Layer &ip)
{
	constexpr u8 echo_reply = 0, echo = 8, first_informational = 128;

	if (ip.protocol != (ip.version == 4 ? proto::icmp : proto::icmpv6))
		return false;
	if (ip.transport >= avail)
		return true;

	const u8 type = frame[ip.transport];
	return ip.version == 4 ? type != echo && type != echo_reply : type < first_informational;
}

bool is_unicast_address(const u8 *address, const Layer &ip)
{
	if (ip.version == 4)
		return address[0] && address[0] < 224;
	return address[0] != 0xff && (load<u64>(address) || load<u64>(address + 8));
}

bool is_later_fragment(const u8 *frame, const Layer &ip)
{
	if (ip.version == 4)
		return get16(frame + ip.network + ipv4::fragment) & ipv4::offset_mask;
	return ip.fragment && get16(frame + ip.unfragmentable + ipv6_fragment::offset) &
				      ipv6_fragment::offset_mask;
}

void copy_swapped(u8 *to, const u8 *from, u32 address_len)
{
	__builtin_memcpy(to, from + address_len, address_len);
	__builtin_memcpy(to + address_len, from, address_len);
}

} // namespace
} // namespace gso

using namespace gso;

u32 gso_too_big(const u8 *frame, u32 avail, u32 mtu, u8 *reply)
{
	constexpr u16 fragmentation_needed = 0x0304, packet_too_big = 0x0200;

	avail = min(avail, GSO_LIMIT_HEADER);
	const Headers headers(frame, avail);
	if (!headers.depth)
		return 0;

	const Layer &sent = headers.outer();
	const bool v4 = sent.version == 4;
	const u32 source = sent.network + (v4 ? ipv4::source : ipv6::source);
	const u32 address_len = v4 ? ipv4::address_len : ipv6::address_len;
	// ICMP errors are only for traffic between two single hosts, and only for a first fragment.
	if ((frame[0] | frame[eth::address_len]) & 1 || !is_unicast_address(frame + source, sent) ||
	    !is_unicast_address(frame + source + address_len, sent) ||
	    is_later_fragment(frame, sent) || is_icmp_error(frame, avail, sent))
		return 0;

	Layer ip = sent;
	ip.transport = ip.network + (v4 ? ipv4::len : ipv6::len);
	ip.destination = source + address_len;
	ip.protocol = v4 ? proto::icmp : proto::icmpv6;
	u8 *header = reply + ip.network, *message = reply + ip.transport;
	const u32 quoted = (avail - ip.network) & ~1U, len = icmp::len + quoted;

	__builtin_memcpy(reply, frame, ip.network);
	copy_swapped(reply, frame, eth::address_len);
	__builtin_memset(header, 0, ip.transport - ip.network + icmp::len);
	copy_swapped(reply + source, frame + source, address_len);
	header[0] = v4 ? 0x45 : 0x60;
	header[v4 ? ipv4::protocol : ipv6::next] = ip.protocol;
	header[v4 ? ipv4::ttl : ipv6::hop_limit] = hop_limit;
	ip.set_end(reply, ip.transport + len);

	put16(message, v4 ? fragmentation_needed : packet_too_big);
	put16(message + icmp::mtu, mtu);
	__builtin_memcpy(message + icmp::len, frame + ip.network, quoted);
	store<u16>(message + icmp::check,
		   invert(sum_words(message, len) + (v4 ? 0 : ip.pseudo_sum(reply, len))));
	return ip.transport + len;
}
