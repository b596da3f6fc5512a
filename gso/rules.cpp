// SPDX-License-Identifier: GPL-2.0
// Judges what an skb says of its checksums and its segmentation against the packet's headers.
#include "rules.h"
#include "headers.hpp"

namespace gso {
namespace {

// The IP headers that follow from one place in an skb, where there may be none.
struct Chain {
	u32 start;
	const u8 *bytes; // at `start`, from which the layers' offsets count
	u32 room; // of the packet, from `start`
	u32 avail;
	Headers headers;

	Chain(const gso_skb &skb, int32_t at)
		: start(min(at, min(skb.avail, skb.end))), bytes(skb.bytes + start),
		  room(skb.end - start), avail(min(skb.avail, skb.end) - start),
		  headers(Headers::from_ip(bytes, avail, {.ports = &usual_ports}))
	{
	}

	// Whether this starts with the kind of header that skb->protocol announces.
	bool is_protocol(u16 protocol) const
	{
		return headers.depth &&
		       protocol == (headers.outer().version == 4 ? eth::ipv4 : eth::ipv6);
	}

	// Returns the layer whose transport header is at @offset in the skb, if there is one.
	const Layer *layer_before(int32_t offset) const
	{
		for (u32 i = 0; i < headers.depth && offset >= 0; i++)
			if (start + headers.layers[i].transport == static_cast<u32>(offset))
				return &headers.layers[i];
		return nullptr;
	}

	// Whether no header with a checksum of its own can follow. After UDP, one always can.
	bool ends_for_certain() const
	{
		if (headers.result != Walk::ok || headers.inner().fragment)
			return false;

		const u8 protocol = headers.inner().protocol;
		return protocol == proto::tcp || protocol == proto::sctp ||
		       protocol == proto::icmp || protocol == proto::icmpv6;
	}

	// Whether @ip is finished, and is no chance likeness of an IP header.
	bool has_true_length(const Layer &ip) const
	{
		if (ip.end(bytes) < ip.transport || ip.end(bytes) > room)
			return false;
		return ip.version == 6 ||
		       !invert(sum_words(bytes + ip.network, ip.transport - ip.network));
	}
};

// Returns the chain that leads to csum_start, and otherwise that of the network header. The skb's
// offsets lag while a tunnel is entered or left, and say nothing of one that BPF has built, so the
// last resort is a plain IP header just before csum_start.
Chain chain_to_csum(const gso_skb &skb)
{
	const Chain network(skb, skb.network);

	if (!(skb.flags & GSO_F_CSUM) || skb.csum_start < 0 || network.layer_before(skb.csum_start))
		return network;
	if (const Chain inner(skb, skb.inner_network); inner.layer_before(skb.csum_start))
		return inner;

	constexpr int32_t plain_lengths[] = {ipv4::len, ipv6::len};
	for (const int32_t len : plain_lengths) {
		const Chain plain(skb, skb.csum_start - len);
		const Layer *ip = plain.layer_before(skb.csum_start);

		if (ip && plain.has_true_length(*ip) && ip->end(plain.bytes) == plain.room)
			return plain;
	}
	return network;
}

// CHECKSUM_PARTIAL

uint32_t judge_seed(const gso_skb &skb, const Chain &chain, const Layer &ip)
{
	// The kernel's segmenter makes these types' checksums without the seed.
	if (skb.type == GSO_TYPE_UFO || skb.type == GSO_TYPE_OTHER)
		return 0;
	if (!ip.destination || ip.transport + skb.csum_offset + sizeof(u16) > chain.avail)
		return GSO_UNJUDGED;

	const u8 *header = chain.bytes + ip.transport;
	const u16 field = load<u16>(header + skb.csum_offset);
	const auto excess = [&](u32 end) -> u32 {
		const u16 seed = fold(ip.pseudo_sum(chain.bytes, end - ip.transport));
		return (net16(field) + 0xffff - net16(seed)) % 0xffff;
	};

	// The IP length counts too, since a packet may have been padded, given a trailer or cut
	// short for a mirror. It is not set yet on the way out, nor ever for BIG TCP.
	const u32 ip_end = ip.end(chain.bytes);
	if (!excess(chain.room) || (ip_end > ip.transport && !excess(ip_end)))
		return 0;
	// SKB_GSO_PARTIAL leaves some lengths for one segment, and remote checksum offload lets the
	// receiver change the field.
	if (skb.flags & (GSO_F_PARTIAL | GSO_F_REMCSUM))
		return GSO_UNJUDGED;

	const bool padded = !skb.mss && ip_end > ip.transport && chain.has_true_length(ip);
	return GSO_BREACH_SEED | excess(padded ? ip_end : chain.room) << 16;
}

uint32_t judge_field(const gso_skb &skb, const Chain &chain, const Layer &ip)
{
	if (ip.fragment)
		return GSO_UNJUDGED;
	if (ip.protocol == proto::gre)
		return skb.csum_offset == gre::check ? 0 : GSO_BREACH_CSUM_OFFSET;
	// ESP's offload puts its header where the transport header was.
	if (!ip.check_offset())
		return GSO_UNJUDGED;
	if (skb.csum_offset != ip.check_offset())
		return GSO_BREACH_CSUM_OFFSET;
	return ip.protocol == proto::sctp ? 0 : judge_seed(skb, chain, ip);
}

// Whether csum_start, which is at none of @chain's transport headers, can be at no later one.
bool rules_out_start(const gso_skb &skb, const Chain &chain)
{
	const u32 start = skb.csum_start;

	if (chain.ends_for_certain())
		return true;
	// A tunnel's inner transport header follows at least one more IP header.
	return chain.headers.payload && start < chain.start + chain.headers.payload + ipv4::len;
}

uint32_t judge_partial(const gso_skb &skb)
{
	const u32 field_len = skb.flags & GSO_F_CRC32C ? sizeof(u32) : sizeof(u16);

	if (u64{skb.csum_offset} + skb.csum_start + field_len > skb.linear_end)
		return GSO_BREACH_CSUM_RANGE;

	const Chain chain = chain_to_csum(skb);
	if (const Layer *ip = chain.layer_before(skb.csum_start))
		return judge_field(skb, chain, *ip);
	if (!chain.is_protocol(skb.protocol))
		return GSO_UNJUDGED;
	if (rules_out_start(skb, chain))
		return GSO_BREACH_CSUM_START;

	// The sender's word is taken for what is inside a tunnel that cannot be parsed.
	const Chain inner(skb, skb.inner_network);
	if (inner.start > chain.start && inner.headers.depth &&
	    inner.has_true_length(inner.headers.outer()) && rules_out_start(skb, inner))
		return GSO_BREACH_CSUM_START;
	return GSO_UNJUDGED;
}

// csum_level

bool counts_as_level(const Chain &chain, const Layer &ip)
{
	if (ip.fragment || ip.transport + sizeof(u32) > chain.avail)
		return false;
	if (ip.protocol == proto::gre)
		return get16(chain.bytes + ip.transport) & gre::has_check;
	return ip.check_offset() || ip.protocol == proto::icmp || ip.protocol == proto::icmpv6;
}

// Returns what @verified checksums vouch for. Its protocol is 0 if the chain has too few.
gso_claim claim_of(const Chain &chain, u32 verified)
{
	gso_claim claim = {};

	claim.verified = verified;
	for (u32 i = 0; i < chain.headers.depth; i++) {
		const Layer &ip = chain.headers.layers[i];

		if (!counts_as_level(chain, ip) || --verified)
			continue;
		claim.len = chain.room - ip.transport;
		claim.first_word = load<u32>(chain.bytes + ip.transport);
		claim.protocol = ip.protocol;
		break;
	}
	return claim;
}

// NAT changes the first word and trimming changes the length. Removing a tunnel changes both.
bool has_slid(const gso_claim &was, const gso_claim &now)
{
	constexpr u32 least_tunnel = udp::len + ipv4::len;

	return (was.protocol == proto::udp || was.protocol == proto::gre) &&
	       u64{now.len} + least_tunnel <= was.len && now.first_word != was.first_word;
}

// GSO

// Returns the enum gso_tunnel_type for a tunnel that starts with @ip, or 0 if it has none.
u32 tunnel_of(const Layer &ip)
{
	if (ip.protocol == proto::ipv4 || ip.protocol == proto::ipv6)
		return ip.version == 4 ? GSO_TUNNEL_IPXIP4 : GSO_TUNNEL_IPXIP6;
	if (ip.protocol == proto::gre)
		return GSO_TUNNEL_GRE;
	return ip.protocol == proto::udp ? GSO_TUNNEL_UDP : 0;
}

// Judges the headers around the IP header at @innermost, which leads to csum_start.
uint32_t judge_tunnel(const gso_skb &skb, u32 innermost)
{
	const Chain outer(skb, skb.network);

	// A tunnel's receiver pulls the outer headers and clears the type before it resets the
	// network header, and its sender builds them after it has set the type.
	if (!outer.is_protocol(skb.protocol) || outer.start < skb.data ||
	    skb.tunnels & GSO_TUNNEL_ESP)
		return 0;
	if (outer.start < innermost && tunnel_of(outer.headers.outer()) & ~skb.tunnels)
		return GSO_BREACH_TUNNEL;
	if (!skb.tunnels || skb.inner_network < 0 ||
	    Chain(skb, skb.inner_network).layer_before(skb.csum_start))
		return 0;
	// In a tunnel that cannot be parsed, the inner network header may be NSH's or MPLS's.
	return outer.layer_before(skb.csum_start) ? GSO_BREACH_INNER : GSO_UNJUDGED;
}

} // namespace
} // namespace gso

using namespace gso;

uint32_t gso_rule_partial(const gso_skb *skb)
{
	if (!(skb->flags & GSO_F_CSUM))
		return 0;
	// FCoE's CRC is in a trailer, which may be in a frag.
	if (skb->csum_start < 0 || skb->protocol == eth::fcoe)
		return GSO_UNJUDGED;

	// Once a receiver has pulled the header at csum_start, the offsets promise nothing.
	const uint32_t breach = judge_partial(*skb);
	return breach && static_cast<u32>(skb->csum_start) < skb->data ? u32{GSO_UNJUDGED} : breach;
}

uint32_t gso_rule_level(const gso_skb *skb, gso_claim *claim)
{
	constexpr u32 all_levels = 4;

	if (!skb->verified) {
		*claim = {};
		return 0;
	}
	// WireGuard vouches for all levels, and fraglist GRO counts its checksum twice.
	claim->blanket |= skb->verified >= all_levels || skb->type == GSO_TYPE_OTHER;
	if (claim->blanket)
		return 0;

	const Chain chain(*skb, skb->network);
	if (!chain.is_protocol(skb->protocol)) {
		claim->verified = min(claim->verified, skb->verified);
		return GSO_UNJUDGED;
	}

	const gso_claim now = claim_of(chain, skb->verified);
	if (now.verified > claim->verified) {
		*claim = now;
		// Its segments will be shorter, with no tunnel removed.
		if (skb->mss)
			claim->protocol = 0;
	}
	claim->verified = now.verified;

	if (now.protocol)
		return has_slid(*claim, now) ? GSO_BREACH_LEVEL : 0;
	if (now.verified == 1)
		return 0;
	return chain.ends_for_certain() ? GSO_BREACH_LEVEL : GSO_UNJUDGED;
}

uint32_t gso_rule_type(const gso_skb *skb)
{
	if (!skb->mss || skb->type == GSO_TYPE_OTHER)
		return 0;
	if (skb->type == GSO_TYPE_NONE)
		return GSO_BREACH_NO_TYPE;

	const Chain chain = chain_to_csum(*skb);
	const Layer *ip = skb->flags & GSO_F_CSUM ? chain.layer_before(skb->csum_start) : nullptr;

	// The innermost header is the one with the checksum, even if its payload looks like a
	// tunnel's. A type that is wrong for UDP may still be right for what UDP carries.
	if (ip && ip->is_of_type(skb->type))
		return judge_tunnel(*skb, chain.start + ip->network);
	if (ip && !ip->fragment && ip->check_offset() &&
	    (ip->protocol != proto::udp || !skb->tunnels))
		return GSO_BREACH_TYPE;
	if (ip || !chain.is_protocol(skb->protocol))
		return GSO_UNJUDGED;

	for (u32 i = 0; i < chain.headers.depth; i++)
		if (chain.headers.layers[i].is_of_type(skb->type))
			return 0;
	return chain.ends_for_certain() ? GSO_BREACH_TYPE : GSO_UNJUDGED;
}
