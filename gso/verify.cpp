// SPDX-License-Identifier: GPL-2.0
// Receive checksum offload: verifies a frame's checksums, from the outermost to the innermost.
#include "verify.hpp"
#include "sum.hpp"

namespace gso {

using Check = SummedFrame::Check;

static Check good_if(bool condition)
{
	return condition ? Check::good : Check::bad;
}

u64 SummedFrame::sum_of(u32 start, u32 end) const
{
	u64 outside = sum_words(bytes + eth::len, start - eth::len);

	if (end != len)
		outside += at_offset(gso_sum(GSO_ISA_PORTABLE, bytes + end, len - end), end);
	return u64{sum} + invert(outside);
}

Check SummedFrame::check_sctp(u32 start, u32 end) const
{
	constexpr u8 zero_field[4] = {};
	const u8 *header = bytes + start;

	u32 crc = crc32c_update(GSO_ISA_PORTABLE, ~0U, header, sctp::check);
	crc = crc32c_update(GSO_ISA_PORTABLE, crc, zero_field, sizeof(zero_field));
	crc = crc32c_update(GSO_ISA_PORTABLE, crc, header + sctp::len, end - start - sctp::len);
	return good_if(crc_field(~crc) == load<u32>(header + sctp::check));
}

Check SummedFrame::check(const Layer &ip) const
{
	const u32 start = ip.transport, end = ip.end(bytes);
	const u8 *header = bytes + start;

	if (ip.version == 4 && invert(sum_words(bytes + ip.network, start - ip.network)))
		return Check::bad;
	if (ip.fragment || end < start || end > len)
		return Check::unknown;

	const u32 size = end - start;
	switch (ip.protocol) {
	case proto::ipv4:
	case proto::ipv6:
		return Check::absent;
	case proto::gre:
		if (size < gre::len + gre::field_len)
			return Check::unknown;
		if (!(get16(header) & gre::has_check))
			return Check::absent;
		return good_if(!invert(sum_of(start, end) + 0xffff));
	case proto::sctp:
		return size < sctp::len ? Check::unknown : check_sctp(start, end);
	case proto::udp:
		if (size < udp::len || get16(header + udp::length) != size)
			return Check::unknown;
		if (!load<u16>(header + udp::check))
			return Check::absent;
		break;
	case proto::tcp:
		if (size < tcp::len)
			return Check::unknown;
		break;
	default:
		return Check::unknown;
	}
	if (!ip.destination)
		return Check::unknown;
	return good_if(!invert(sum_of(start, end) + ip.pseudo_sum(bytes, size)));
}

Check SummedFrame::check_icmp(const Layer &ip) const
{
	const u32 start = ip.transport, end = ip.end(bytes);

	if (ip.protocol != (ip.version == 4 ? proto::icmp : proto::icmpv6))
		return Check::unknown;
	if (check(ip) == Check::bad)
		return Check::bad;
	if (ip.fragment || end < start + icmp::len || end > len)
		return Check::unknown;
	// Only ICMPv6 has a pseudo-header.
	if (ip.version == 4)
		return good_if(!invert(sum_of(start, end) + 0xffff));
	if (!ip.destination)
		return Check::unknown;
	return good_if(!invert(sum_of(start, end) + ip.pseudo_sum(bytes, end - start)));
}

// FCoE has no length field, so the trailer is taken to be at the end of the frame. Padding cannot
// displace it, because the shortest FCoE frame already has Ethernet's minimum length.
static gso_verdict verify_fcoe(const u8 *frame, u32 len, u32 link_len)
{
	const u32 start = link_len + fcoe::header_len, end = len - fcoe::trailer_len;

	if (end < start + fcoe::least_frame_len || (end - start) % sizeof(u32) ||
	    frame[link_len] >> 4)
		return {};

	const bool good =
		crc_field(gso_crc32(frame + start, end - start)) == load<u32>(frame + end);
	return {.verified = good, .bad = !good, .bad_level = !good};
}

} // namespace gso

using namespace gso;

gso_verdict gso_verify(const u8 *frame, u32 len, u32 sum, const gso_ports *ports)
{
	static constexpr gso_ports no_ports = {};
	const Headers headers(frame, len, {.ports = ports ? ports : &no_ports});
	const SummedFrame summed{frame, len, sum};
	gso_verdict verdict = {};
	u32 levels = 0, end = len;

	if (headers.is_fcoe(frame))
		return verify_fcoe(frame, len, headers.link_len);

	for (u32 i = 0; i < headers.depth; i++) {
		const Layer &ip = headers.layers[i];

		// The stack would trim an inner packet that runs past the outer one.
		if (ip.end(frame) > end)
			break;
		end = ip.end(frame);

		const Check check = summed.check(ip);
		verdict.bad = check == Check::bad;
		verdict.bad_level = verdict.bad ? levels + 1 : 0;
		if (check == Check::bad || check == Check::unknown)
			break;
		// The stack also consumes a csum_level for a UDP checksum of zero. Such a level is
		// reported only if a checksum inside it is found right.
		if (check == Check::good)
			verdict.verified = ++levels;
		else if (ip.protocol == proto::udp)
			levels++;
	}
	return verdict;
}

gso_verdict gso_verify_icmp(const u8 *frame, u32 len, u32 sum)
{
	const Headers headers(frame, len);
	const Check check = headers.depth ? SummedFrame{frame, len, sum}.check_icmp(headers.outer())
					  : Check::unknown;

	return {.verified = check == Check::good,
		.bad = check == Check::bad,
		.bad_level = check == Check::bad};
}

gso_extent gso_ip_payload(const u8 *frame, u32 len)
{
	const Headers headers(frame, len);

	if (!headers.depth)
		return {};

	const Layer &ip = headers.outer();
	const u32 end = min(ip.end(frame), len);
	return {ip.transport, end > ip.transport ? end : ip.transport};
}

u8 gso_ip_protocol(const u8 *frame, u32 len)
{
	const Headers headers(frame, len);

	return headers.depth && !headers.outer().fragment ? headers.outer().protocol : 0;
}
