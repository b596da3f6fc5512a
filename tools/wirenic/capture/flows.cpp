// SPDX-License-Identifier: GPL-2.0
#include "flows.hpp"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include <algorithm>
#include <cstring>

namespace wirenic {

using namespace gso;

namespace {

// As in Linux: min_pmtu, and mtu_expires.
constexpr u32 least_ipv4_path = 552, least_ipv6_path = 1280;
constexpr u64 path_lifetime = 600;

Bytes source_of(const u8 *ip_header)
{
	return *ip_header >> 4 == 4 ? Bytes(ip_header + ipv4::source, ipv4::address_len)
				    : Bytes(ip_header + ipv6::source, ipv6::address_len);
}

// The engine takes out the header that gives the length of BIG TCP.
u32 jumbo_len_of(Bytes packet, const Layer &ip)
{
	const u8 *header = &packet[ip.network];
	bool jumbo = ip.version == 6 && ip.transport == ip.network + ipv6::len + ipv6::jumbo_len &&
		     header[ipv6::next] == proto::hop_options && !get16(header + ipv6::length) &&
		     header[ipv6::len + 2] == ipv6::jumbo_option;

	return jumbo ? ipv6::jumbo_len : 0;
}

u32 left_of(u32 total, u32 used)
{
	return total - min(total, used);
}

} // namespace

Flows::Direction::Direction(Bytes packet, const Layer &ip)
{
	constexpr u32 address_words = ipv6::address_len / sizeof(u32);
	Bytes source = source_of(&packet[ip.network]);
	// An address and a port each.
	std::array<u32, address_words + 1> ends[2] = {};

	std::memcpy(ends[0].data(), source.data(), source.size());
	std::memcpy(ends[1].data(), &packet[ip.destination], source.size());
	for (int i : {0, 1})
		ends[i].back() = ip.version << 16 | get16(&packet[ip.transport + i * sizeof(u16)]);

	sender = ends[1] < ends[0];
	std::ranges::copy(ends[!sender], std::ranges::copy(ends[sender], key.begin()).out);
}

Flows::Paths::Key Flows::path_key(const u8 *ip_header)
{
	Bytes source = source_of(ip_header);
	Paths::Key key = {static_cast<u32>(source.size())};

	// The destination follows the source.
	std::memcpy(&key[1], source.data(), 2 * source.size());
	return key;
}

void Flows::learn(Bytes packet, const Dissection &dissection, int64_t seconds)
{
	if (dissection.levels.empty())
		return;

	const Layer &ip = dissection.levels.back().ip;
	if (ip.fragment || !ip.destination)
		return;
	if (ip.protocol == proto::tcp)
		learn_syn(packet, ip);
	else if (ip.protocol == (ip.version == 4 ? proto::icmp : proto::icmpv6))
		learn_too_big(packet, ip, seconds);
}

void Flows::learn_syn(Bytes packet, const Layer &ip)
{
	constexpr u8 ack = 0x10, option_mss = 2;
	constexpr u32 ipv4_default = 536, ipv6_default = 1220;
	Bytes header = packet.subspan(ip.transport);

	if (header.size() < tcp::len || (header[tcp::flags] & (tcp::syn | tcp::rst)) != tcp::syn)
		return;

	const u32 len = (header[tcp::data_offset] >> 4) * 4, seq = get32(&header[tcp::seq]);
	u32 mss = 0;
	for_each_option(header.data(), min(len, header.size()), [&](u32 at, u32 option_len) {
		if (header[at] == option_mss && option_len == 4)
			mss = get16(&header[at + 2]);
	});
	const bool implied = !mss && len <= header.size();
	if (implied)
		mss = ip.version == 4 ? ipv4_default : ipv6_default;
	if (mss)
		mss = std::max(mss, least_mss);

	const Direction direction(packet, ip);
	auto &sides = connections_[direction.key];
	Side &side = sides[direction.sender];
	// The same SYN may be seen on both sides of a router that lowers its MSS, but not with
	// data between.
	if (side.mss && side.first_seq == seq) {
		if (!mss || mss == side.mss ||
		    (mss > side.mss && !sides[!direction.sender].counted))
			return;
	} else if (!(header[tcp::flags] & ack) && side.mss) {
		sides = {};
	}
	side = {seq, static_cast<u16>(mss), implied, false, 0};
}

void Flows::learn_too_big(Bytes packet, const Layer &ip, int64_t seconds)
{
	constexpr u32 least_ipv4_mtu = 68, ipv6_mtu = 4;
	Bytes message = packet.subspan(ip.transport);

	if (message.size() < gso::icmp::len + (ip.version == 4 ? ipv4::len : ipv6::len))
		return;

	const u8 *quote = &message[gso::icmp::len];
	u32 mtu;
	if (ip.version == 4) {
		mtu = get16(&message[gso::icmp::mtu]);
		if (message[0] != ICMP_DEST_UNREACH || message[1] != ICMP_FRAG_NEEDED ||
		    mtu < least_ipv4_mtu)
			return;
		mtu = std::max(mtu, least_ipv4_path);
	} else {
		mtu = get32(&message[ipv6_mtu]);
		if (message[0] != ICMP6_PACKET_TOO_BIG || mtu < least_ipv6_path)
			return;
	}
	// It must be on its way to the sender of what it quotes.
	if (*quote >> 4 != ip.version ||
	    !same(source_of(quote).data(), &packet[ip.destination], source_of(quote).size()))
		return;

	const Path *known = path_of(quote, seconds);
	if (!known || mtu <= known->mtu)
		paths_[path_key(quote)] = {mtu, seconds};
}

const Flows::Path *Flows::path_of(const u8 *ip_header, int64_t seconds)
{
	const Path *path = paths_.empty() ? nullptr : paths_.find(path_key(ip_header));

	if (path && seconds > path->since &&
	    static_cast<u64>(seconds) - static_cast<u64>(path->since) > path_lifetime)
		return nullptr;
	return path;
}

SegmentSize Flows::size_for(const Layers &layers, int64_t seconds)
{
	constexpr u32 least_payload = 8;
	const Bytes packet = layers.packet();
	const Level &inner = layers.inner();
	const u32 header_end = inner.payload - jumbo_len_of(packet, inner.ip);
	const u32 options = header_end - inner.ip.network - tcp::len -
			    (inner.ip.version == 4 ? ipv4::len : ipv6::len);
	auto payload_for = [&](u32 mss) { return std::max(left_of(mss, options), least_payload); };

	const Direction direction(packet, inner.ip);
	auto *sides = connections_.find(direction.key);
	const Side receiver = sides ? (*sides)[!direction.sender] : Side{};
	const u32 mss = mss_ ? mss_ : receiver.mss;

	SegmentSize size = {left_of(mtu_, header_end - layers.dissection().mtu_start),
			    mss ? Basis::MtuBelowMss : Basis::MtuAlone, UINT32_MAX};
	for (u32 i = 0; i < layers.depth(); i++) {
		const u32 network = layers.level(i).ip.network;
		const Path *path = path_of(&packet[network], seconds);
		const u32 room = path ? left_of(path->mtu, header_end - network) : 0;

		if (room && room < size.bytes)
			size = {room, Basis::Icmp, UINT32_MAX};
	}
	if (mss && payload_for(mss) <= size.bytes)
		size = {payload_for(mss), mss_ ? Basis::Option : Basis::Handshake, UINT32_MAX};
	if (mss_)
		return {size.bytes, size.basis, payload_for(mss_)};
	if (mss && !receiver.mss_is_implied)
		size.tolerated = mss;

	// A sender that asks for less than its peer has a small MTU or TCP_MAXSEG, which bind it
	// too, or only a route's advmss, which does not. It sends whole segments when it can,
	// and that tells which. One packet may fit the other size by chance, so they vote.
	Side *sender = sides ? &(*sides)[direction.sender] : nullptr;
	if (sender && sender->mss && !sender->mss_is_implied &&
	    payload_for(sender->mss) < size.bytes) {
		const u32 len = packet.size() - inner.payload, own = payload_for(sender->mss);
		const int vote = (len % own == 0) - (len % size.bytes == 0);

		sender->votes_for_own_mss = std::clamp(sender->votes_for_own_mss + vote, -100, 100);
		if (sender->votes_for_own_mss > 0)
			return {own, Basis::Handshake, size.tolerated};
	}
	return size;
}

void Flows::count_cut(const Layers &layers, Basis basis)
{
	const Direction direction(layers.packet(), layers.inner().ip);
	Side &sender = connections_[direction.key][direction.sender];
	const u8 bit = 1 << static_cast<int>(basis);

	cut_[basis] += !(sender.counted & bit);
	sender.counted |= bit;
}

void Flows::report(SegmentTotals &totals) const
{
	totals.flows = cut_;
	totals.connections_forgotten = connections_.forgotten();
}

} // namespace wirenic
