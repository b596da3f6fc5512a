// SPDX-License-Identifier: GPL-2.0
// Finds all that the driver needs to know before it queues a packet, in one walk of the headers:
// how the packet will be cut, whether it breaks the stack's contract, and its RSS hash.
#include "plan.hpp"
#include "rss.hpp"

namespace gso {
namespace {

constexpr u32 bit(gso_violation violation)
{
	return 1U << violation;
}

GSO_INLINE u32 violations_of(const Plan &plan)
{
	const u32 over_mtu = plan.over_mtu ? bit(GSO_VIOLATION_OVER_MTU) : 0;

	switch (plan.status) {
	case GSO_BAD_CSUM_OFFSET:
		return over_mtu | bit(GSO_VIOLATION_CSUM_OFFSET);
	case GSO_BAD_TYPE:
		return over_mtu | bit(GSO_VIOLATION_TYPE);
	case GSO_BAD_INNER:
		return over_mtu | bit(GSO_VIOLATION_INNER_OFFSET);
	default:
		return over_mtu;
	}
}

GSO_INLINE u32 frames_of(const gso_request &request, const Plan &plan)
{
	const u32 payload = request.len - plan.header_len;

	if (plan.status != GSO_OK || plan.action == GSO_COPY || payload <= plan.last_size)
		return 1;
	return 1 + (payload - plan.last_size + plan.size - 1) / plan.size;
}

GSO_INLINE bool sums_tcp_or_udp(const gso_request &request, const Headers &headers)
{
	if ((request.flags & (GSO_F_CSUM | GSO_F_CRC32C | GSO_F_FCOE_CRC)) != GSO_F_CSUM ||
	    !headers.payload)
		return false;

	const Layer &ip = headers.inner();
	return request.csum_start == ip.transport &&
	       (ip.protocol == proto::tcp
			? request.csum_offset == tcp::check
			: ip.protocol == proto::udp && request.csum_offset == udp::check);
}

GSO_INLINE bool seed_is_wrong(const gso_request &request, const u8 *frame, const Layer &ip)
{
	const u8 *transport = frame + ip.transport;
	u32 len = request.len - ip.transport;

	// Without the destination the seed cannot be checked. With UFO or GSO_F_NO_SEED it is not
	// used.
	if (!ip.destination || request.type == GSO_TYPE_UFO || request.flags & GSO_F_NO_SEED)
		return false;
	if (ip.protocol == proto::udp)
		len = get16(transport + udp::length);
	else if (request.type == GSO_TYPE_NONE)
		len = ip.end(frame) - ip.transport;
	return fold(ip.pseudo_sum(frame, len)) !=
	       nonzero(load<u16>(transport + request.csum_offset));
}

// Whether an encapsulated packet's inner_network and csum_start fail to match its headers.
GSO_INLINE bool inner_offsets_are_wrong(const gso_request &request, const Headers &headers)
{
	constexpr u32 inner_csum = GSO_F_TUNNEL | GSO_F_CSUM;

	if ((request.flags & (inner_csum | GSO_F_CRC32C)) != inner_csum)
		return false;
	// The offsets cannot be judged if the walk stopped at a limit or at an unknown protocol.
	if (!headers.depth || (headers.result == Walk::ok && !headers.payload) ||
	    headers.result == Walk::too_deep ||
	    (headers.result == Walk::truncated && request.inner_network < request.len))
		return false;
	// The outermost header counts too, because a BPF program that removes a tunnel header
	// cannot clear skb->encapsulation.
	for (u32 i = 0; i < headers.depth; i++)
		if (headers.layers[i].network == request.inner_network)
			return headers.inner().transport != request.csum_start;
	return true;
}

GSO_INLINE void set_rss_hash(const gso_rss &rss, const u8 *frame, u32 avail, const Layer &ip,
			     gso_inspection &result)
{
	constexpr u32 ipv4_len = 2 * ipv4::address_len, ipv6_len = 2 * ipv6::address_len;
	const u32 addresses_len = ip.version == 4 ? ipv4_len : ipv6_len;
	const bool has_ports = (ip.protocol == proto::tcp || ip.protocol == proto::udp) &&
			       !ip.fragment && result.action != GSO_FRAGMENT &&
			       ip.transport + ports_len <= avail;
	u32 value = ip.version == 4 ? toeplitz(rss, 0, frame + ip.network + ipv4::source, ipv4_len)
				    : toeplitz(rss, 0, frame + ip.network + ipv6::source, ipv6_len);

	if (has_ports)
		value ^= toeplitz(rss, addresses_len, frame + ip.transport, ports_len);
	result.hash = value;
	result.hash_type = has_ports ? GSO_HASH_L4 : GSO_HASH_L3;
}

GSO_INLINE void fill_inspection(const gso_request &request, const u8 *frame, u32 avail,
				const Headers &headers, const Plan &plan, const gso_rss *rss,
				gso_inspection &result)
{
	result = {};
	result.status = plan.status;
	result.action = plan.action;
	result.frames = frames_of(request, plan);
	result.violations = violations_of(plan);
	if (inner_offsets_are_wrong(request, headers))
		result.violations |= bit(GSO_VIOLATION_INNER_OFFSET);
	result.fcoe = headers.is_fcoe(frame);
	// A receiver does not look for IP behind MPLS labels. The flow's packets without GSO get no
	// hash, so this one must not get one either.
	if (!headers.depth || request.flags & GSO_F_MPLS)
		return;

	const Layer &ip = headers.outer();
	result.ip_version = ip.version;
	result.sctp = ip.protocol == proto::sctp;
	if (sums_tcp_or_udp(request, headers)) {
		result.simple_csum =
			headers.depth == 1 &&
			(ip.version == 4 || ip.transport == ip.network + ipv6::len || plan.jumbo);
		if (seed_is_wrong(request, frame, headers.inner()))
			result.violations |= bit(GSO_VIOLATION_SEED);
	}
	if (rss)
		set_rss_hash(*rss, frame, avail, ip, result);
}

[[gnu::noinline]] bool inspect_any_packet(const gso_request &request, const u8 *frame, u32 avail,
					  const gso_rss *rss, gso_inspection &result)
{
	GSO_UNINITIALIZED const Headers headers(frame, avail, tunnels_of(request));

	if (needs_more_bytes(request, headers, avail))
		return false;

	Plan plan;
	if (fits_one_frame(request))
		plan.status = check_bounds(request);
	else
		plan = make_plan(request, frame, headers);
	fill_inspection(request, frame, avail, headers, plan, rss, result);
	return true;
}

// A fast path for a packet that fits one frame and asks for nothing but a checksum. Its offsets and
// most of its request are constants, which removes about half of the instructions.
template <u8 version>
[[gnu::noinline]] bool inspect_fixed_offsets(const gso_request &request, const u8 *frame, u32 avail,
					     const gso_rss *rss, gso_inspection &result)
{
	GSO_UNINITIALIZED const Headers headers = Headers::at_fixed_offsets<version>(frame, avail);
	gso_request known{};

	known.len = request.len;
	known.flags = request.flags & GSO_F_CSUM;
	known.csum_start = request.csum_start;
	known.csum_offset = request.csum_offset;
	if (headers.result != Walk::ok || check_bounds(known) != GSO_OK)
		return inspect_any_packet(request, frame, avail, rss, result);
	fill_inspection(known, frame, avail, headers, {}, rss, result);
	return true;
}

} // namespace
} // namespace gso

using namespace gso;

bool gso_inspect(const gso_request *request, const u8 *frame, u32 avail, const gso_rss *rss,
		 gso_inspection *result)
{
	avail = min(avail, request->len);
	if (fits_one_frame(*request) && !(request->flags & ~GSO_F_CSUM)) {
		if (Headers::has_fixed_offsets<4>(frame, avail))
			return inspect_fixed_offsets<4>(*request, frame, avail, rss, *result);
		if (Headers::has_fixed_offsets<6>(frame, avail))
			return inspect_fixed_offsets<6>(*request, frame, avail, rss, *result);
	}
	return inspect_any_packet(*request, frame, avail, rss, *result);
}
