// SPDX-License-Identifier: GPL-2.0
#include "layers.hpp"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include <algorithm>

#include "checksums.hpp"

namespace wirenic {

using namespace gso;

namespace {

bool is_icmp_error(u8 protocol, u8 type)
{
	if (protocol == proto::icmpv6)
		return !(type & ICMP6_INFOMSG_MASK);
	return type == ICMP_DEST_UNREACH || type == ICMP_TIME_EXCEEDED ||
	       type == ICMP_PARAMETERPROB || type == ICMP_REDIRECT || type == ICMP_SOURCE_QUENCH;
}

// These are no errors, but hold a packet or an extension, with a checksum of its own.
bool has_inner_checksum(u8 protocol, u8 type)
{
	constexpr u8 security_failure = 40, extended_echo = 42, extended_echo6 = 160;

	return protocol == proto::icmpv6 ? type == ND_REDIRECT || type == extended_echo6
					 : type == security_failure || type == extended_echo;
}

// How much of what follows an ICMP error's header is its quote. The rest is extensions.
u32 quote_len(u8 protocol, Bytes message)
{
	constexpr u32 customary_len = 128, extension_version = 2;
	const Bytes body = message.subspan(gso::icmp::len);
	const u8 type = message[0];
	u32 len = 0;

	// As in RFC 4884.
	if (protocol == proto::icmpv6 && (type == ICMP6_DST_UNREACH || type == ICMP6_TIME_EXCEEDED))
		len = message[4] * 8;
	if (protocol == proto::icmp && type != ICMP_REDIRECT && type != ICMP_SOURCE_QUENCH)
		len = message[5] * 4;
	if (len)
		return min(len, body.size());

	// MPLS routers that are older than it give no length.
	const Bytes rest = body.subspan(min(customary_len, body.size()));
	const bool is_extension = rest.size() > sizeof(u32) && rest[0] >> 4 == extension_version &&
				  !invert(gso_sum(best_isa(), rest.data(), rest.size()));
	return is_extension ? customary_len : body.size();
}

} // namespace

Layers::Layers(std::span<u8> packet, const LinkHeader &link, const gso_ports &ports)
	: packet_(packet), ports_(ports), found_(packet, link, ports), extents_(packet, found_)
{
}

bool Layers::ends_in(u8 protocol) const
{
	return inner().payload && inner().ip.protocol == protocol && inner_end() == end(0);
}

std::span<u8> Layers::icmp_message() const
{
	const Layer &ip = inner().ip;

	if ((ip.protocol != proto::icmp && ip.protocol != proto::icmpv6) ||
	    !knows_checksum(ip, inner_end()))
		return {};
	return packet_.first(inner_end()).subspan(ip.transport);
}

// Of all but those in an ICMP error's quote.
bool Layers::reaches_all_checksums() const
{
	const Layer &ip = inner().ip;

	if (depth() < found_.levels.size() || found_.stopped_short || extents_.is_disputed)
		return false;
	if (const Bytes message = icmp_message(); !message.empty())
		return !has_inner_checksum(ip.protocol, message[0]);
	return knows_checksum(ip, inner_end()) || inner_end() == ip.transport ||
	       ip.protocol == IPPROTO_NONE;
}

bool Layers::has_quote() const
{
	const Bytes message = icmp_message();

	return message.size() > gso::icmp::len && is_icmp_error(inner().ip.protocol, message[0]);
}

// An ICMP error quotes the packet as its sender saw it, which on veth is with a seed.
// Of a packet that is not whole, only the IP headers can be made right.
bool Layers::finish_quote()
{
	const u8 protocol = inner().ip.protocol;
	const std::span<u8> body = icmp_message().subspan(gso::icmp::len);
	const std::span<u8> bytes = body.first(quote_len(protocol, icmp_message()));
	Layers quote(bytes, {0, protocol == proto::icmp ? eth::ipv4 : eth::ipv6}, ports_);

	if (quote.depth() && quote.level(0).ip.end(bytes.data()) == quote.end(0)) {
		quote.finish_headers();
		// Zeros are padding, and anything else after the packet may be an extension.
		return quote.reaches_all_checksums() && !quote.has_quote() &&
		       std::ranges::none_of(body.subspan(quote.end(0)), std::identity());
	}
	for (const Level &level : quote.found_.levels)
		if (level.ip.version == 4 && !level.is_guessed)
			finish_ipv4_header(bytes.data(), level.ip);
	return false;
}

bool Layers::finish()
{
	const bool reached_quote = !has_quote() || finish_quote();

	finish_headers();
	return reached_quote && reaches_all_checksums();
}

void Layers::finish_headers()
{
	for (u32 i = depth(); i-- > 0;) {
		finish_layer(packet_.data(), level(i).ip, end(i));
		// Any length but zero is what the sender wrote, even if IP's disagrees.
		for (const LengthField &field : level(i).lengths)
			if (!field.value(packet_))
				field.set_end(packet_, end(i));
	}
}

void Layers::seed()
{
	const Layer &ip = inner().ip;
	u8 *header = &packet_[ip.transport];
	u32 len = ip.protocol == proto::udp ? get16(header + udp::length) : end(0) - ip.transport;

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
			field.set_end(frame, frame.size());
	}
}

} // namespace wirenic
