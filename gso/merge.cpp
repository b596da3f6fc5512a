// SPDX-License-Identifier: GPL-2.0
// Receive coalescing, for rx-gro-hw and LRO: decides which TCP frames make one packet, and rewrites
// the first frame's headers to describe it. The caller moves the payload.
#include "verify.hpp"

namespace gso {
namespace {

using Check = SummedFrame::Check;

constexpr u8 closing_flags = tcp::fin | tcp::psh;

Layer make_layer(u32 network, u32 transport, bool is_ipv6, u8 protocol)
{
	Layer ip{};

	ip.network = network;
	ip.transport = transport;
	ip.destination = network + (is_ipv6 ? ipv6::destination : ipv4::destination);
	ip.version = is_ipv6 ? 6 : 4;
	ip.protocol = protocol;
	return ip;
}

Layer inner_of(const gso_merge &merge)
{
	return make_layer(merge.network, merge.transport, merge.ipv6, proto::tcp);
}

Layer outer_of(const gso_tunnel &tunnel)
{
	return make_layer(tunnel.network, tunnel.transport, tunnel.ipv6, tunnel.protocol);
}

// Returns the greatest length of the merged packet. As in GRO, the 65535 bytes include the
// outermost IP header, even for IPv6.
u32 max_merged_len(const gso_merge &merge)
{
	return (merge.tunnel.protocol ? merge.tunnel.network : merge.network) + max_ip_len;
}

bool is_exact(const gso_merge &merge)
{
	return merge.mode == GSO_MERGE_EXACT;
}

// Whether frames are merged even if their size, IP ID or timestamp changes.
bool is_lax_lro(const gso_merge &merge)
{
	return !is_exact(merge) && !(merge.rules & GSO_RULE_STRICT_LRO);
}

// A checksum of 0xffff verifies wherever 0 does, but segmenting the merged packet would write 0.
// Such a frame could not be restored exactly.
bool has_negative_zero_csum(const u8 *frame, const Layer &ip, bool summed)
{
	const u32 check = ip.protocol == proto::tcp ? tcp::check : gre::check;

	return (ip.version == 4 && load<u16>(frame + ip.network + ipv4::check) == 0xffff) ||
	       (summed && ip.protocol != proto::udp &&
		load<u16>(frame + ip.transport + check) == 0xffff);
}

bool layer_csums_allow(const gso_merge &merge, const SummedFrame &frame, const Layer &ip,
		       bool summed)
{
	if (is_exact(merge) && has_negative_zero_csum(frame.bytes, ip, summed))
		return false;
	return frame.check(ip) == (summed ? Check::good : Check::absent);
}

bool checksums_allow(const gso_merge &merge, const SummedFrame &frame)
{
	const Layer inner = inner_of(merge);

	if (merge.tunnel.protocol) {
		const Layer outer = outer_of(merge.tunnel);

		if (outer.end(frame.bytes) != inner.end(frame.bytes) ||
		    !layer_csums_allow(merge, frame, outer, merge.tunnel.summed))
			return false;
	}
	return layer_csums_allow(merge, frame, inner, true);
}

bool same_range(const u8 *a, const u8 *b, u32 start, u32 end)
{
	return same(a + start, b + start, end - start);
}

// Compares two frames from @start to @end, except for the length, ID and checksum of the IP header
// at @ip.
bool same_around_ip(const u8 *a, const u8 *b, u32 start, u32 ip, bool is_ipv6, u32 end)
{
	if (is_ipv6)
		return same_range(a, b, ip + ipv6::next, end) &&
		       same_range(a, b, start, ip + ipv6::length);
	return same_range(a, b, ip + ipv4::source, end) &&
	       same_range(a, b, ip + ipv4::fragment, ip + ipv4::check) &&
	       same_range(a, b, start, ip + ipv4::length);
}

// Compares @frame with the first frame up to the end of the TCP ports, except for lengths, IDs and
// checksums.
bool same_headers(const gso_merge &merge, const u8 *frame)
{
	const gso_tunnel &tunnel = merge.tunnel;
	u32 skip = tunnel.transport, resume = skip;

	if (tunnel.protocol == proto::udp) {
		skip += udp::length;
		resume += udp::len;
	} else if (tunnel.summed) {
		skip += gre::check;
		resume = skip + sizeof(u16);
	}
	return same_around_ip(merge.first, frame, resume, merge.network, merge.ipv6,
			      merge.transport + ports_len) &&
	       (!tunnel.protocol ||
		same_around_ip(merge.first, frame, 0, tunnel.network, tunnel.ipv6, skip));
}

// Which IPv4 headers have the same ID in every frame.
struct FixedIds {
	bool inner, outer;
};

FixedIds fixed_by_request(const gso_merge &merge, u32 flags)
{
	const u32 inner = GSO_F_FIXED_ID | (merge.tunnel.protocol ? 0 : GSO_F_FIXED_OUTER_ID);

	return {!merge.ipv6 && flags & inner,
		merge.tunnel.protocol && !merge.tunnel.ipv6 && flags & GSO_F_FIXED_OUTER_ID};
}

u16 id_distance(const gso_merge &merge, const u8 *frame, u32 network)
{
	return get16(frame + network + ipv4::id) - get16(merge.first + network + ipv4::id);
}

FixedIds fixed_in_frame(const gso_merge &merge, const u8 *frame)
{
	const gso_tunnel &tunnel = merge.tunnel;

	return {!merge.ipv6 && !id_distance(merge, frame, merge.network),
		tunnel.protocol && !tunnel.ipv6 && !id_distance(merge, frame, tunnel.network)};
}

// The second frame decides whether each ID is fixed or increasing, and later frames must agree.
bool id_modes_fit(const gso_merge &merge, FixedIds fixed)
{
	if (is_lax_lro(merge))
		return true;
	if (merge.frames > 1)
		return fixed.inner == merge.fixed_id && fixed.outer == merge.tunnel.fixed_id;
	if (fixed.outer && !(merge.rules & GSO_RULE_FIXED_OUTER_ID))
		return false;
	return !fixed.inner || merge.rules & GSO_RULE_FIXED_ID_WITHOUT_DF ||
	       get16(merge.first + merge.network + ipv4::fragment) & ipv4::dont_fragment;
}

bool ids_follow(const gso_merge &merge, const u8 *frame)
{
	const gso_tunnel &tunnel = merge.tunnel;
	const FixedIds fixed = fixed_in_frame(merge, frame);

	if (!merge.ipv6 && !fixed.inner && id_distance(merge, frame, merge.network) != merge.frames)
		return false;
	if (tunnel.protocol && !tunnel.ipv6 && !fixed.outer &&
	    id_distance(merge, frame, tunnel.network) != merge.frames)
		return false;
	return id_modes_fit(merge, fixed);
}

// Returns the TCP flags of the first frame that the later frames must not have.
u8 first_only_flags(const gso_merge &merge)
{
	return merge.cwr && !(merge.rules & GSO_RULE_CWR_RUNS) ? tcp::cwr : 0;
}

bool has_only_timestamp(const u8 *header, u32 len)
{
	constexpr u32 nop_nop_timestamp = 0x0101080a;

	return len == tcp::len + 12 && get32(header + tcp::len) == nop_nop_timestamp;
}

// Compares two 32-bit fields that may wrap, as sequence numbers do.
bool not_before(const u8 *later, const u8 *earlier)
{
	return get32(later) - get32(earlier) < 1U << 31;
}

bool tcp_follows(const gso_merge &merge, const u8 *frame)
{
	const u8 *first = merge.first + merge.transport, *next = frame + merge.transport;
	const u32 len = merge.header_len - merge.transport;

	if (get32(next + tcp::seq) != get32(first + tcp::seq) + merge.len - merge.header_len ||
	    next[tcp::data_offset] != first[tcp::data_offset] ||
	    (next[tcp::flags] & ~closing_flags) != (first[tcp::flags] & ~first_only_flags(merge)))
		return false;

	const bool same_options = same_range(first, next, tcp::urgent, len);
	if (is_exact(merge))
		return same_options && same_range(first, next, tcp::ack, tcp::data_offset) &&
		       same_range(first, next, tcp::window, tcp::check);
	if (!not_before(next + tcp::ack, first + tcp::ack))
		return false;
	return same_options || (is_lax_lro(merge) && has_only_timestamp(first, len) &&
				has_only_timestamp(next, len) &&
				not_before(next + tcp::len + 4, first + tcp::len + 4));
}

void add_frames(gso_merge &merge, u32 payload, u32 frames, FixedIds fixed)
{
	if (merge.frames == 1 && !is_lax_lro(merge)) {
		merge.fixed_id = fixed.inner;
		merge.tunnel.fixed_id = fixed.outer;
	}
	merge.frames += frames;
	merge.len += payload * frames;
	if (payload > merge.mss)
		merge.mss = payload;
}

// Rules out IPv4 options, which can change at each hop, and an IPv6 routing header that puts
// another address in the pseudo-header.
bool has_plain_ip_header(const Layer &ip)
{
	return ip.version == 4 ? ip.transport == ip.network + ipv4::len
			       : ip.destination == ip.network + ipv6::destination;
}

// Fills in merge.tunnel. Returns false if segmenting could not restore this tunnel's headers.
bool read_tunnel(gso_merge &merge, const Headers &headers)
{
	const Layer &ip = headers.outer();
	const u8 *header = merge.first + ip.transport;
	gso_tunnel &tunnel = merge.tunnel;

	tunnel.protocol = ip.protocol;
	tunnel.ipv6 = ip.version == 6;
	tunnel.network = ip.network;
	tunnel.transport = ip.transport;
	tunnel.payload = headers.tunnel_payload;

	if (ip.protocol == proto::udp) {
		tunnel.summed = load<u16>(header + udp::check);
	} else if (ip.protocol == proto::gre) {
		tunnel.summed = get16(header) & gre::has_check;
		if (get16(header) & gre::has_seq ||
		    (tunnel.summed && load<u16>(header + gre::check + sizeof(u16))))
			return false;
	} else {
		return has_plain_ip_header(ip);
	}
	// UDP and GRE frames may be bound for a socket and not for a tunnel device. The stack then
	// has to segment the packet again, so the merge must be exact.
	return is_exact(merge) && has_plain_ip_header(ip);
}

// Returns how many more frames with @payload bytes each can be added.
u32 frames_that_fit(const gso_merge &merge, u32 payload, FixedIds fixed)
{
	if (merge.closed || !payload || !id_modes_fit(merge, fixed) ||
	    (merge.frames == 1 && first_only_flags(merge)) ||
	    (!is_lax_lro(merge) && payload > merge.mss) || (is_exact(merge) && payload < merge.mss))
		return 0;
	return (max_merged_len(merge) - merge.len) / payload;
}

void store_seed(u8 *frame, const Layer &ip, u32 end)
{
	store<u16>(frame + ip.transport + ip.check_offset(),
		   fold(ip.pseudo_sum(frame, end - ip.transport)));
}

void finish_tunnel(const gso_merge &merge)
{
	const Layer ip = outer_of(merge.tunnel);
	u8 *header = merge.first + ip.transport;

	ip.set_end(merge.first, merge.len);
	if (ip.protocol == proto::udp)
		put16(header + udp::length, merge.len - ip.transport);
	if (merge.tunnel.summed && ip.protocol == proto::udp)
		store_seed(merge.first, ip, merge.len);
	else if (merge.tunnel.summed)
		store<u16>(header + gre::check, 0);
}

} // namespace
} // namespace gso

using namespace gso;

bool gso_merge_open(gso_merge *merge, gso_merge_mode mode, u32 rules, const gso_ports *ports,
		    u8 *frame, u32 len, u32 sum)
{
	const Headers headers(frame, len, {.ports = ports});

	if (!headers.payload || headers.payload == len || headers.depth > 2)
		return false;

	const Layer &ip = headers.inner();
	if (ip.protocol != proto::tcp || ip.end(frame) != len || !has_plain_ip_header(ip))
		return false;

	const u8 flags = frame[ip.transport + tcp::flags];
	if (flags & (closing_flags | tcp::syn | tcp::rst | tcp::urg) ||
	    (flags & tcp::cwr && rules & GSO_RULE_CWR_ALONE))
		return false;

	*merge = {};
	merge->mode = mode;
	merge->rules = rules;
	merge->first = frame;
	merge->network = ip.network;
	merge->transport = ip.transport;
	merge->header_len = headers.payload;
	merge->ipv6 = ip.version == 6;
	merge->cwr = flags & tcp::cwr;
	merge->len = len;
	merge->mss = len - headers.payload;
	merge->frames = 1;
	if (headers.depth > 1 && !read_tunnel(*merge, headers))
		return false;
	return len < max_merged_len(*merge) && checksums_allow(*merge, {frame, len, sum});
}

u32 gso_merge_match(const gso_merge *merge, const u8 *frame, u32 len, u32 sum)
{
	if (merge->closed || len <= merge->header_len || !same_headers(*merge, frame))
		return 0;

	const u32 end = inner_of(*merge).end(frame);
	if (end <= merge->header_len || end > len)
		return 0;

	const u32 payload = end - merge->header_len;
	if (merge->len + payload > max_merged_len(*merge) || !tcp_follows(*merge, frame))
		return 0;
	if (!is_lax_lro(*merge) && (payload > merge->mss || !ids_follow(*merge, frame)))
		return 0;
	return checksums_allow(*merge, {frame, len, sum}) ? payload : 0;
}

void gso_merge_add(gso_merge *merge, const u8 *frame, u32 payload)
{
	u8 *first = merge->first + merge->transport;
	const u8 *next = frame + merge->transport;
	const u8 flags = first[tcp::flags] | next[tcp::flags];

	if (!is_exact(*merge))
		__builtin_memcpy(first + tcp::ack, next + tcp::ack,
				 merge->header_len - merge->transport - tcp::ack);
	first[tcp::flags] = flags;
	merge->closed = flags & closing_flags || (is_exact(*merge) && payload < merge->mss);
	add_frames(*merge, payload, 1, fixed_in_frame(*merge, frame));
}

u32 gso_merge_room(const gso_merge *merge, u32 payload, u32 flags)
{
	return frames_that_fit(*merge, payload, fixed_by_request(*merge, flags));
}

void gso_merge_add_run(gso_merge *merge, u32 payload, u32 frames, u32 flags)
{
	if (frames)
		add_frames(*merge, payload, frames, fixed_by_request(*merge, flags));
}

void gso_merge_finish(gso_merge *merge)
{
	const Layer ip = inner_of(*merge);

	ip.set_end(merge->first, merge->len);
	store_seed(merge->first, ip, merge->len);
	if (merge->tunnel.protocol)
		finish_tunnel(*merge);
}
