// SPDX-License-Identifier: GPL-2.0
#include "layers.hpp"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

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

void finish_transport(u8 *frame, const Layer &ip, u32 len)
{
	u8 *header = frame + ip.transport;
	auto checksum = [&](u32 field, u64 pseudo_sum) {
		store<u16>(header + field, 0);
		return invert(pseudo_sum + gso_sum(best_isa(), header, len));
	};

	if (ip.protocol == proto::tcp) {
		store(header + tcp::check, checksum(tcp::check, ip.pseudo_sum(frame, len)));
	} else if (ip.protocol == proto::udp) {
		put16(header + udp::length, len);
		// Zero says that the sender wanted none.
		if (load<u16>(header + udp::check))
			store(header + udp::check,
			      nonzero(checksum(udp::check, ip.pseudo_sum(frame, len))));
	} else if (ip.protocol == proto::gre && get16(header) & gre::has_check) {
		store(header + gre::check, checksum(gre::check, 0));
	} else if (ip.protocol == proto::sctp) {
		store<u32>(header + sctp::check, 0);
		store(header + sctp::check, crc_field(gso_crc32c(best_isa(), header, len)));
	} else if (is_control_message(ip, len)) {
		u64 pseudo_sum = ip.protocol == proto::icmpv6 ? ip.pseudo_sum(frame, len) : 0;

		// Either form of zero is right.
		if (invert(pseudo_sum + gso_sum(best_isa(), header, len)))
			store(header + gso::icmp::check, checksum(gso::icmp::check, pseudo_sum));
	}
}

void finish_layer(u8 *frame, const Layer &ip, u32 end)
{
	if (!ip.fragment)
		finish_transport(frame, ip, end - ip.transport);
	ip.set_end(frame, end);
}

void set_length(u8 *frame, const LengthField &field, u32 end)
{
	field.order.set<u16>(frame + field.at, end - field.counts_from);
}

// What an ICMP error holds of the packet that caused it; nothing for another message.
std::span<u8> quote_in(const Layer &ip, std::span<u8> message)
{
	if (ip.fragment || !ip.destination || message.size() <= gso::icmp::len)
		return {};

	const u8 type = message[0];
	std::span<u8> quote = message.subspan(gso::icmp::len);
	// If extensions follow the quote, RFC 4884 gives its length.
	u32 len = 0;

	if (ip.version == 6) {
		if (ip.protocol != proto::icmpv6 || type & ICMP6_INFOMSG_MASK)
			return {};
		if (type == ICMP6_DST_UNREACH || type == ICMP6_TIME_EXCEEDED)
			len = message[4] * 8;
	} else {
		const bool extensible = type == ICMP_DEST_UNREACH || type == ICMP_TIME_EXCEEDED ||
					type == ICMP_PARAMETERPROB;

		if (ip.protocol != proto::icmp ||
		    (!extensible && type != ICMP_REDIRECT && type != ICMP_SOURCE_QUENCH))
			return {};
		if (extensible)
			len = message[5] * 4;
	}
	return len ? quote.first(min(len, quote.size())) : quote;
}

} // namespace

gso_isa best_isa()
{
	static const gso_isa isa = gso_isa_best();

	return isa;
}

Layers::Layers(std::span<u8> packet, const LinkHeader &link, const gso_ports &ports)
	: packet_(packet), ports_(ports), found_(packet, link, ports)
{
	u32 limit = packet.size();

	for (const Level &level : found_.levels) {
		u32 end = end_of(level.ip, limit);

		if (end > limit || end < level.ip.transport || !transport_fits(level, end) ||
		    (level.is_guessed && !is_plausible(level.ip, end, limit)))
			break;
		limit = ends_[depth_++] = end;
	}
}

// Some senders leave the length zero for TSO, and BIG TCP has to.
u32 Layers::end_of(const Layer &ip, u32 limit) const
{
	u32 length = get16(&packet_[ip.network + (ip.version == 4 ? ipv4::length : ipv6::length)]);

	return length || ip.protocol == IPPROTO_NONE ? ip.end(packet_.data()) : limit;
}

bool Layers::transport_fits(const Level &level, u32 end) const
{
	const Layer &ip = level.ip;
	const u8 *header = packet_.data() + ip.transport;
	u32 len = end - ip.transport;

	if (ip.fragment)
		return true;
	switch (ip.protocol) {
	case proto::tcp:
		return ip.destination && level.payload && level.payload <= end;
	case proto::udp:
		return ip.destination && len >= udp::len &&
		       (get16(header + udp::length) == len || len > max_ip_len);
	case proto::sctp:
		return len >= sctp::len;
	case proto::gre:
		return len >= gre::len + gre::field_len;
	default:
		return true;
	}
}

// An Ethernet address can start as an IP header does, and must not be "repaired".
bool Layers::is_plausible(const Layer &ip, u32 end, u32 limit) const
{
	constexpr u32 most_padding = 46;
	const u8 *header = &packet_[ip.network];

	// A zero length is only for what is to be segmented.
	if (limit - end > most_padding ||
	    (end != ip.end(packet_.data()) && ip.protocol != proto::tcp))
		return false;
	return ip.version == 6 || ip.protocol == proto::tcp || !load<u16>(header + ipv4::check) ||
	       !invert(sum_words(header, ip.transport - ip.network));
}

bool Layers::ends_in(u8 protocol) const
{
	return inner().payload && inner().ip.protocol == protocol && ends_[depth_ - 1] == ends_[0];
}

bool Layers::is_all_known() const
{
	const Layer &ip = inner().ip;

	if (depth_ < found_.levels.size() || found_.stopped_short || ip.fragment)
		return false;
	return ip.check_offset() || is_control_message(ip, ends_[depth_ - 1] - ip.transport) ||
	       ip.protocol == proto::gre || ip.protocol == IPPROTO_ESP ||
	       ip.protocol == IPPROTO_NONE;
}

// An ICMP error quotes the packet as its sender saw it, which on veth is with a seed.
// Of a packet that is not whole, only the IP headers can be made right.
void Layers::finish_quote()
{
	const Layer &ip = inner().ip;
	std::span<u8> bytes = quote_in(ip, packet_.first(ends_[depth_ - 1]).subspan(ip.transport));

	if (bytes.empty())
		return;

	Layers quote(bytes, {0, ip.version == 4 ? eth::ipv4 : eth::ipv6}, ports_);
	if (quote.depth_ && quote.level(0).ip.end(bytes.data()) == quote.ends_[0])
		return quote.finish_headers();
	for (const Level &level : quote.found_.levels) {
		u8 *header = &bytes[level.ip.network];
		u32 len = level.ip.transport - level.ip.network;

		if (level.ip.version == 4 && !level.is_guessed && invert(sum_words(header, len)))
			seal_ipv4(header, len);
	}
}

void Layers::finish()
{
	finish_quote();
	finish_headers();
}

void Layers::finish_headers()
{
	for (u32 i = depth_; i-- > 0;) {
		finish_layer(packet_.data(), level(i).ip, ends_[i]);
		for (const LengthField &field : level(i).lengths) {
			u32 end = field.counts_from + field.order.get<u16>(&packet_[field.at]);

			// It may take in some padding.
			if (end < ends_[i] || end > (i ? ends_[i - 1] : packet_.size()))
				set_length(packet_.data(), field, ends_[i]);
		}
	}
}

void Layers::seed()
{
	const Layer &ip = inner().ip;
	u8 *header = &packet_[ip.transport];
	u32 len = ip.protocol == proto::udp ? get16(header + udp::length) : ends_[0] - ip.transport;

	if (ip.protocol != proto::sctp)
		store(header + ip.check_offset(), fold(ip.pseudo_sum(packet_.data(), len)));
}

void Layers::finish_around(u32 cut_level, std::span<u8> frame, u32 index) const
{
	for (u32 i = cut_level + 1; i-- > 0;) {
		const Layer &ip = level(i).ip;

		if (i < cut_level) {
			u8 *id = &frame[ip.network + ipv4::id];

			if (ip.version == 4)
				put16(id, get16(id) + index);
			finish_layer(frame.data(), ip, frame.size());
		}
		for (const LengthField &field : level(i).lengths)
			set_length(frame.data(), field, frame.size());
	}
}

} // namespace wirenic
