// SPDX-License-Identifier: GPL-2.0
// The layout of the headers that the engine knows, since it cannot include the kernel's
// definitions. In each namespace a field's name stands for its offset, and `len` is the length of
// the header without options.
#pragma once

#include "bytes.hpp"

namespace gso {

namespace eth {
constexpr u32 address_len = 6, type = 12, len = 14, tag_len = 4;
constexpr u16 ipv4 = 0x0800, ipv6 = 0x86dd, ctag = 0x8100, stag = 0x88a8, bridged = 0x6558,
	      fcoe = 0x8906;
} // namespace eth

namespace mpls {
constexpr u16 unicast = 0x8847, multicast = 0x8848;
constexpr u32 label_len = 4, flags = 2;
constexpr u8 last_label = 1;
} // namespace mpls

namespace proto {
constexpr u8 hop_options = 0, icmp = 1, ipv4 = 4, tcp = 6, udp = 17, ipv6 = 41, routing = 43,
	     fragment = 44, gre = 47, esp = 50, ah = 51, icmpv6 = 58, dest_options = 60, sctp = 132;
} // namespace proto

namespace ipv4 {
constexpr u32 length = 2, id = 4, fragment = 6, ttl = 8, protocol = 9, check = 10, source = 12,
	      destination = 16, len = 20, address_len = 4;
constexpr u16 dont_fragment = 0x4000, more_fragments = 0x2000, offset_mask = 0x1fff;
constexpr u8 option_end = 0, option_nop = 1, option_copied = 0x80, loose_route = 131,
	     strict_route = 137;
} // namespace ipv4

namespace ipv6 {
constexpr u32 length = 4, next = 6, hop_limit = 7, source = 8, destination = 24, len = 40,
	      address_len = 16;
constexpr u32 jumbo_len = 8;
constexpr u8 jumbo_option = 0xc2;
} // namespace ipv6

namespace ipv6_fragment {
constexpr u32 offset = 2, id = 4, len = 8;
constexpr u16 more_fragments = 1, offset_mask = 0xfff8;
} // namespace ipv6_fragment

namespace tcp {
constexpr u32 seq = 4, ack = 8, data_offset = 12, flags = 13, window = 14, check = 16, urgent = 18,
	      len = 20;
constexpr u8 fin = 0x01, syn = 0x02, rst = 0x04, psh = 0x08, urg = 0x20, cwr = 0x80;
constexpr u8 option_md5 = 19, option_ao = 29;
} // namespace tcp

namespace icmp {
constexpr u32 check = 2, mtu = 6, len = 8;
} // namespace icmp

namespace udp {
constexpr u32 destination = 2, length = 4, check = 6, len = 8;
} // namespace udp

namespace sctp {
constexpr u32 check = 8, len = 12;
} // namespace sctp

// The header and trailer around a Fibre Channel frame. The trailer starts with the CRC.
namespace fcoe {
constexpr u32 header_len = 14, least_frame_len = 24, trailer_len = 8;
} // namespace fcoe

namespace gre {
constexpr u32 type = 2, check = 4, len = 4, field_len = 4;
constexpr u16 has_check = 0x8000, has_key = 0x2000, has_seq = 0x1000;
} // namespace gre

constexpr u32 ports_len = 4;
constexpr u32 max_ip_len = 65535;

GSO_INLINE bool is_ipv4_fragment(const u8 *header)
{
	return load<u16>(header + ipv4::fragment) & net16(ipv4::more_fragments | ipv4::offset_mask);
}

// Whether @protocol is one of the IPv6 extension headers that the header walk skips.
GSO_INLINE constexpr bool is_option_header(u8 protocol)
{
	return protocol == proto::hop_options || protocol == proto::routing ||
	       protocol == proto::dest_options;
}

// Zero in a UDP header means that there is no checksum, so a checksum of zero is sent as 0xffff.
GSO_INLINE constexpr u16 nonzero(u16 check)
{
	return check ? check : 0xffff;
}

// Calls visit(offset, len) for each IPv4 or TCP option, and stops at the first malformed one. The
// two protocols encode their options in the same way.
template <class Visit>
void for_each_option(const u8 *header, u32 header_len, Visit visit)
{
	static_assert(ipv4::len == tcp::len);

	for (u32 at = ipv4::len; at + 1 < header_len && header[at] != ipv4::option_end;) {
		if (header[at] == ipv4::option_nop) {
			at++;
			continue;
		}
		const u32 len = header[at + 1];
		if (len < 2 || len > header_len - at)
			return;
		visit(at, len);
		at += len;
	}
}

// Computes the header checksum, as ip_send_check() does.
inline void seal_ipv4(u8 *header, u32 header_len)
{
	store<u16>(header + ipv4::check, 0);
	store<u16>(header + ipv4::check, invert(sum_words(header, header_len)));
}

} // namespace gso
