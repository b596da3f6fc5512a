// SPDX-License-Identifier: GPL-2.0
// Checks a request against the packet's headers, and works out how to make frames that fit the
// wire.
#include "plan.hpp"

namespace gso {
namespace {

struct Planner {
	const gso_request &request;
	const u8 *frame;
	const Headers &headers;
	Plan plan{};

	bool has_flag(u32 flags) const { return request.flags & flags; }

	// Returns the longest frame that @mtu allows. As on hardware, two VLAN tags are not
	// counted.
	u32 frame_limit(u32 mtu) const
	{
		return min(mtu, max_ip_len) + min(headers.link_len, eth::len + 2 * eth::tag_len);
	}

	u32 room_after(u32 header_len) const
	{
		const u32 limit = frame_limit(request.wire_mtu);
		return limit > header_len ? limit - header_len : 0;
	}

	// The last frame may carry @slack bytes more than the others.
	gso_status plan_split(gso_action action, u32 size, u32 slack = 0)
	{
		plan.action = action;
		plan.size = size;
		plan.last_size = size + slack;
		if (!size)
			return GSO_TOO_BIG;
		if (request.len - plan.header_len > u64{size} * GSO_LIMIT_FRAMES + slack)
			return GSO_TOO_MANY_FRAMES;
		return GSO_OK;
	}

	bool has_jumbo_header() const
	{
		const Layer &ip = headers.outer();
		const u8 *header = frame + ip.network;

		return headers.depth == 1 && ip.version == 6 && ip.protocol == proto::tcp &&
		       ip.transport == ip.network + ipv6::len + ipv6::jumbo_len &&
		       header[ipv6::next] == proto::hop_options && !get16(header + ipv6::length) &&
		       header[ipv6::len + 2] == ipv6::jumbo_option;
	}

	// Whether the headers already hold the lengths of one segment of @mss bytes, as with
	// SKB_GSO_PARTIAL. A tunnel inside a tunnel can arrive in that state without the flag.
	bool has_lengths_for(u32 mss) const
	{
		return has_flag(GSO_F_PARTIAL) ||
		       (headers.depth > 1 && headers.payload + mss < request.len &&
			headers.inner().end(frame) == headers.payload + mss);
	}

	// An MD5 or TCP-AO signature covers a whole segment, so cutting it smaller would break it.
	bool has_tcp_signature() const
	{
		const u32 transport = headers.inner().transport;
		const u8 *header = frame + transport;
		bool found = false;

		for_each_option(header, headers.payload - transport, [&](u32 at, u32) {
			found |= header[at] == tcp::option_md5 || header[at] == tcp::option_ao;
		});
		return found;
	}

	gso_status plan_segments(u32 mss)
	{
		const bool tcp = headers.inner().protocol == proto::tcp;

		plan.header_len = headers.payload;
		plan.jumbo = has_jumbo_header();
		const u32 header_len = plan.header_len - (plan.jumbo ? ipv6::jumbo_len : 0);
		plan.largest = room_after(header_len);
		if (request.type == GSO_TYPE_SCTP)
			return plan_split(GSO_SEGMENT, plan.largest);

		const u32 first = min(mss, request.len - plan.header_len);
		plan.over_mtu = header_len + first > frame_limit(request.mtu);
		// TCP is a byte stream, so it alone can be cut into smaller segments than the
		// sender asked for.
		if (first > plan.largest && (!tcp || has_lengths_for(mss) || has_tcp_signature()))
			return GSO_TOO_BIG;
		return plan_split(GSO_SEGMENT, min(mss, plan.largest));
	}

	u32 fragment_offset() const
	{
		const Layer &ip = headers.outer();

		if (!ip.fragment)
			return 0;
		if (ip.version == 4)
			return (get16(frame + ip.network + ipv4::fragment) & ipv4::offset_mask) * 8;
		return get16(frame + ip.unfragmentable + ipv6_fragment::offset) &
		       ipv6_fragment::offset_mask;
	}

	// @max_payload is the sender's limit on each fragment. The wire's MTU may lower it.
	gso_status plan_fragments(u32 max_payload)
	{
		const Layer &ip = headers.outer();
		const bool adds_header = ip.version == 6 && !ip.fragment;
		// The length field of the reassembled packet counts from here, and must not
		// overflow.
		const u32 counted_from =
			ip.version == 4
				? ip.network
				: ip.network + ipv6::len + (ip.fragment ? ipv6_fragment::len : 0);

		plan.header_len = adds_header ? ip.unfragmentable : ip.transport;
		const u32 header_len = plan.header_len + (adds_header ? ipv6_fragment::len : 0);
		if (request.type == GSO_TYPE_UFO)
			plan.over_mtu =
				header_len + min(max_payload, request.len - plan.header_len) >
				frame_limit(request.mtu);
		if (fragment_offset() + request.len - counted_from > max_ip_len)
			return GSO_MALFORMED;
		if (has_flag(GSO_F_CSUM) && request.csum_start < plan.header_len)
			return GSO_BAD_CSUM_OFFSET;

		// Fragment offsets count in units of 8 bytes, so only the last fragment can use the
		// remainder.
		const u32 room = min(max_payload, room_after(header_len));
		return plan_split(GSO_FRAGMENT, room & ~7U,
				  request.type == GSO_TYPE_UFO ? 0 : room % 8);
	}

	bool may_fragment() const
	{
		const Layer &ip = headers.outer();

		if (has_flag(GSO_F_IGNORE_DF))
			return true;
		if (ip.version == 4)
			return !(get16(frame + ip.network + ipv4::fragment) & ipv4::dont_fragment);
		return ip.fragment && has_flag(GSO_F_LOCAL);
	}

	// Whether the request's checksum is that of the innermost transport header.
	bool csum_is_transport() const
	{
		const Layer &ip = headers.inner();

		return request.csum_start == ip.transport &&
		       request.csum_offset == ip.check_offset() &&
		       has_flag(GSO_F_CRC32C) == (ip.protocol == proto::sctp);
	}

	// A packet without GSO can still exceed the wire's MTU. TCP is then segmented, and the rest
	// is fragmented if that is allowed.
	gso_status plan_without_gso()
	{
		plan.over_mtu = request.len > frame_limit(request.mtu);
		if (request.len <= frame_limit(request.wire_mtu))
			return GSO_OK;
		if (!headers.depth || has_flag(GSO_F_FCOE_CRC))
			return GSO_TOO_BIG;

		const Layer &ip = headers.outer();
		if (ip.end(frame) != request.len)
			return GSO_MALFORMED;
		if (ip.protocol != proto::tcp || ip.fragment ||
		    (headers.payload && has_tcp_signature()))
			return may_fragment() ? plan_fragments(max_ip_len) : GSO_TOO_BIG;

		if (!headers.payload)
			return walk_error();
		if (has_flag(GSO_F_CSUM) && !csum_is_transport())
			return GSO_BAD_CSUM_OFFSET;
		// SYN and RST would change their meaning if every segment repeated them.
		if (frame[ip.transport + tcp::flags] & (tcp::syn | tcp::rst))
			return GSO_TOO_BIG;
		return plan_segments(max_ip_len);
	}

	gso_status walk_error() const
	{
		switch (headers.result) {
		case Walk::truncated:
			if (has_flag(GSO_F_TUNNEL) && request.inner_network >= request.len)
				return GSO_BAD_INNER;
			return request.len > GSO_LIMIT_HEADER ? GSO_UNSUPPORTED : GSO_MALFORMED;
		case Walk::not_ip:
		case Walk::too_deep:
			return GSO_UNSUPPORTED;
		case Walk::bad_inner:
			return GSO_BAD_INNER;
		default:
			return GSO_MALFORMED;
		}
	}

	gso_status check_tunnel() const
	{
		bool summed_udp = false;

		if (headers.depth > 1 &&
		    (request.type == GSO_TYPE_UFO || request.type == GSO_TYPE_SCTP))
			return GSO_UNSUPPORTED;
		for (u32 i = 0; i + 1 < headers.depth && has_flag(GSO_F_OUTER_CSUM); i++) {
			const Layer &ip = headers.layers[i];

			summed_udp |= ip.protocol == proto::udp;
			if (ip.protocol == proto::gre &&
			    (!(get16(frame + ip.transport) & gre::has_check) ||
			     headers.layers[i + 1].network <
				     ip.transport + gre::len + gre::field_len))
				return GSO_BAD_TYPE;
		}
		if (has_flag(GSO_F_REMCSUM) && (!summed_udp || has_flag(GSO_F_PARTIAL)))
			return GSO_UNSUPPORTED;
		return GSO_OK;
	}

	gso_status plan_gso()
	{
		if (request.type == GSO_TYPE_OTHER)
			return GSO_UNSUPPORTED;
		if (headers.result != Walk::ok)
			return walk_error();
		if (!headers.inner().is_of_type(request.type) || headers.inner().fragment ||
		    has_flag(GSO_F_FCOE_CRC))
			return GSO_BAD_TYPE;
		if (!has_flag(GSO_F_CSUM) ||
		    (has_flag(GSO_F_NO_SEED) && !headers.inner().destination))
			return GSO_UNSUPPORTED;
		if (!csum_is_transport())
			return headers.depth > 1 ? GSO_BAD_INNER : GSO_BAD_CSUM_OFFSET;
		if (const gso_status status = check_tunnel())
			return status;

		if (request.type == GSO_TYPE_UFO)
			return request.mss < 8 ? GSO_BAD_MSS : plan_fragments(request.mss);
		if (!request.mss && request.type != GSO_TYPE_SCTP)
			return GSO_BAD_MSS;
		return plan_segments(request.mss);
	}
};

} // namespace

Plan make_plan(const gso_request &request, const u8 *frame, const Headers &headers)
{
	Planner planner{request, frame, headers};
	gso_status status = check_bounds(request);

	if (status == GSO_OK)
		status = request.type == GSO_TYPE_NONE ? planner.plan_without_gso()
						       : planner.plan_gso();
	planner.plan.status = status;
	return planner.plan;
}

} // namespace gso
