// SPDX-License-Identifier: GPL-2.0
// Deciding which TCP frames make one packet. The caller moves the payload.
#include "verify.hpp"

namespace gso {
namespace {

// Ethernet header included, so that forwarding can hand the packet to TSO as it is.
constexpr u32 max_merged = 65535;
constexpr u8 closing_flags = tcp::fin | tcp::psh;

Layer layer_of(const gso_merge &merge)
{
	Layer ip{};

	ip.network = merge.network;
	ip.transport = merge.transport;
	ip.destination = merge.network + (merge.ipv6 ? ipv6::destination : ipv4::destination);
	ip.version = merge.ipv6 ? 6 : 4;
	ip.protocol = proto::tcp;
	return ip;
}

bool checksums_allow(const gso_merge &merge, const SummedFrame &frame)
{
	// Both zeros verify, but segmenting gives back only one of them.
	if (merge.mode == GSO_MERGE_EXACT &&
	    (load<u16>(frame.bytes + merge.transport + tcp::check) == 0xffff ||
	     (!merge.ipv6 && load<u16>(frame.bytes + merge.network + ipv4::check) == 0xffff)))
		return false;
	return frame.check(layer_of(merge)) == SummedFrame::Check::good;
}

bool same_range(const u8 *a, const u8 *b, u32 start, u32 end)
{
	return same(a + start, b + start, end - start);
}

// Everything up to the ports, but for lengths, the ID and the header checksum.
bool same_flow(const gso_merge &merge, const u8 *frame)
{
	const u8 *first = merge.first;
	const u32 ip = merge.network, end = merge.transport + ports_len;

	if (merge.ipv6)
		return same_range(first, frame, ip + ipv6::next, end) &&
		       same_range(first, frame, 0, ip + ipv6::length);
	return same_range(first, frame, ip + ipv4::source, end) &&
	       same_range(first, frame, ip + ipv4::fragment, ip + ipv4::check) &&
	       same_range(first, frame, 0, ip + ipv4::length);
}

bool keeps_id(const gso_merge &merge, const u8 *frame)
{
	return !merge.ipv6 && same_range(merge.first, frame, merge.network + ipv4::id,
					 merge.network + ipv4::fragment);
}

// The second frame settles whether IDs count.
bool id_mode_fits(const gso_merge &merge, bool fixed)
{
	if (merge.ipv6 || merge.mode == GSO_MERGE_LRO)
		return true;
	if (merge.frames > 1)
		return fixed == merge.fixed_id;
	return !fixed || merge.rules & GSO_RULE_FIXED_ID_WITHOUT_DF ||
	       get16(merge.first + merge.network + ipv4::fragment) & ipv4::dont_fragment;
}

// Those of the first frame's flags that the later ones lack.
u8 opening_flags(const gso_merge &merge)
{
	return merge.cwr && !(merge.rules & GSO_RULE_CWR_RUNS) ? tcp::cwr : 0;
}

bool id_follows(const gso_merge &merge, const u8 *frame)
{
	if (merge.ipv6)
		return true;

	const u32 id = merge.network + ipv4::id;
	const u16 step = get16(frame + id) - get16(merge.first + id);
	return (step == 0 || step == merge.frames) && id_mode_fits(merge, step == 0);
}

bool has_only_timestamp(const u8 *header, u32 len)
{
	constexpr u32 nop_nop_timestamp = 0x0101080a;

	return len == tcp::len + 12 && get32(header + tcp::len) == nop_nop_timestamp;
}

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
	    (next[tcp::flags] & ~closing_flags) != (first[tcp::flags] & ~opening_flags(merge)))
		return false;

	const bool same_options = same_range(first, next, tcp::urgent, len);
	if (merge.mode == GSO_MERGE_EXACT)
		return same_options && same_range(first, next, tcp::ack, tcp::data_offset) &&
		       same_range(first, next, tcp::window, tcp::check);
	return not_before(next + tcp::ack, first + tcp::ack) &&
	       (same_options || (has_only_timestamp(first, len) && has_only_timestamp(next, len) &&
				 not_before(next + tcp::len + 4, first + tcp::len + 4)));
}

void grow(gso_merge &merge, u32 payload, u32 frames, bool fixed_id)
{
	if (merge.frames == 1 && merge.mode == GSO_MERGE_EXACT)
		merge.fixed_id = fixed_id && !merge.ipv6;
	merge.frames += frames;
	merge.len += payload * frames;
	if (payload > merge.mss)
		merge.mss = payload;
}

} // namespace
} // namespace gso

using namespace gso;

bool gso_merge_begin_by(gso_merge *merge, gso_merge_mode mode, u32 rules, u8 *frame, u32 len,
			u32 sum)
{
	const Headers headers(frame, len);

	if (!headers.payload || headers.payload == len || len >= max_merged)
		return false;

	const Layer &ip = headers.outer();
	if (ip.protocol != proto::tcp || ip.end(frame) != len ||
	    ip.transport != ip.network + (ip.version == 4 ? ipv4::len : ipv6::len))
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
	return checksums_allow(*merge, {frame, len, sum});
}

bool gso_merge_begin(gso_merge *merge, gso_merge_mode mode, u8 *frame, u32 len, u32 sum)
{
	return gso_merge_begin_by(merge, mode, 0, frame, len, sum);
}

u32 gso_merge_match(const gso_merge *merge, const u8 *frame, u32 len, u32 sum)
{
	if (merge->closed || len <= merge->header_len || !same_flow(*merge, frame))
		return 0;

	const u32 end = layer_of(*merge).end(frame);
	if (end <= merge->header_len || end > len)
		return 0;

	const u32 payload = end - merge->header_len;
	if (merge->len + payload > max_merged || !tcp_follows(*merge, frame))
		return 0;
	if (merge->mode == GSO_MERGE_EXACT && (payload > merge->mss || !id_follows(*merge, frame)))
		return 0;
	return checksums_allow(*merge, {frame, len, sum}) ? payload : 0;
}

void gso_merge_add(gso_merge *merge, const u8 *frame, u32 payload)
{
	u8 *first = merge->first + merge->transport;
	const u8 *next = frame + merge->transport;
	const u8 flags = first[tcp::flags] | next[tcp::flags];

	if (merge->mode == GSO_MERGE_LRO)
		__builtin_memcpy(first + tcp::ack, next + tcp::ack,
				 merge->header_len - merge->transport - tcp::ack);
	first[tcp::flags] = flags;
	merge->closed =
		flags & closing_flags || (merge->mode == GSO_MERGE_EXACT && payload < merge->mss);
	grow(*merge, payload, 1, keeps_id(*merge, frame));
}

u32 gso_merge_room(const gso_merge *merge, u32 payload, bool fixed_id)
{
	if (merge->closed || !payload || !id_mode_fits(*merge, fixed_id) ||
	    (merge->frames == 1 && opening_flags(*merge)) ||
	    (merge->mode == GSO_MERGE_EXACT && payload != merge->mss))
		return 0;
	return (max_merged - merge->len) / payload;
}

void gso_merge_add_run(gso_merge *merge, u32 payload, u32 frames, bool fixed_id)
{
	if (frames)
		grow(*merge, payload, frames, fixed_id);
}

void gso_merge_finish(gso_merge *merge)
{
	const Layer ip = layer_of(*merge);

	ip.set_end(merge->first, merge->len);
	store<u16>(merge->first + ip.transport + tcp::check,
		   fold(ip.pseudo_sum(merge->first, merge->len - ip.transport)));
}
