// SPDX-License-Identifier: GPL-2.0
#include "layers.hpp"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include <algorithm>
#include <vector>

#include "gso/sum.hpp"

namespace wirenic {

using namespace gso;

namespace {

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
	}
}

void finish_layer(u8 *frame, const Layer &ip, u32 end)
{
	if (!ip.fragment)
		finish_transport(frame, ip, end - ip.transport);
	ip.set_end(frame, end);
}

bool is_icmp_error(const Layer &ip, u8 type)
{
	if (ip.version == 6)
		return ip.protocol == IPPROTO_ICMPV6 && !(type & ICMP6_INFOMSG_MASK);
	return ip.protocol == IPPROTO_ICMP &&
	       (type == ICMP_DEST_UNREACH || type == ICMP_TIME_EXCEEDED ||
		type == ICMP_PARAMETERPROB);
}

} // namespace

gso_isa best_isa()
{
	static const gso_isa isa = gso_isa_best();

	return isa;
}

Layers::Layers(std::span<u8> packet, const gso_ports &ports)
	: packet_(packet.data()), ports_(ports), headers_(packet_, packet.size(), {.ports = &ports})
{
	for (u32 limit = packet.size(); depth_ < headers_.depth; depth_++) {
		const Layer &ip = headers_.layers[depth_];
		u32 end = end_of(ip, limit);

		if (end > limit || end < ip.transport || !transport_fits(ip, end))
			break;
		limit = ends_[depth_] = end;
	}
}

// Some senders leave the length zero for TSO, and BIG TCP has to.
u32 Layers::end_of(const Layer &ip, u32 limit) const
{
	constexpr u8 no_next_header = 59;
	u32 length = get16(packet_ + ip.network + (ip.version == 4 ? ipv4::length : ipv6::length));

	return length || ip.protocol == no_next_header ? ip.end(packet_) : limit;
}

bool Layers::transport_fits(const Layer &ip, u32 end) const
{
	const u8 *header = packet_ + ip.transport;
	u32 len = end - ip.transport;

	if (ip.fragment)
		return true;
	switch (ip.protocol) {
	case proto::tcp:
		return ip.destination && headers_.payload && headers_.payload <= end;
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

u32 Layers::size() const
{
	// As in the engine, two tags ride above the MTU.
	return ends_[0] - min(headers_.link_len, eth::len + 2 * eth::tag_len);
}

bool Layers::ends_in(u8 protocol) const
{
	return depth_ == headers_.depth && headers_.payload && inner().protocol == protocol &&
	       ends_[depth_ - 1] == ends_[0];
}

// An ICMP error quotes the packet as its sender saw it, which on veth is with a seed.
// Only a whole packet's checksum can be made right.
bool Layers::finish_quote()
{
	constexpr u32 check = 2, header_len = 8;
	const Layer &ip = inner();
	std::span message(packet_ + ip.transport, packet_ + ends_[depth_ - 1]);

	if (ip.fragment || !ip.destination || message.size() <= header_len ||
	    !is_icmp_error(ip, message[0]))
		return false;

	std::vector<u8> copy(eth::len);
	put16(&copy[eth::type], ip.version == 4 ? eth::ipv4 : eth::ipv6);
	copy.insert(copy.end(), message.begin() + header_len, message.end());

	Layers quote(copy, ports_);
	if (!quote.depth_ || quote.headers_.outer().end(copy.data()) != quote.ends_[0] ||
	    !quote.finish_headers())
		return false;
	std::copy(copy.begin() + eth::len, copy.end(), message.begin() + header_len);

	u64 pseudo_sum = ip.version == 6 ? ip.pseudo_sum(packet_, message.size()) : 0;
	store<u16>(&message[check], 0);
	store(&message[check],
	      invert(pseudo_sum + gso_sum(best_isa(), message.data(), message.size())));
	return true;
}

bool Layers::finish()
{
	bool quote_changed = finish_quote();

	return finish_headers() || quote_changed;
}

bool Layers::finish_headers()
{
	u8 before[GSO_LIMIT_HEADER + tcp::len];
	u32 len = min(ends_[0], inner().transport + tcp::len);

	std::copy_n(packet_, len, before);
	for (u32 i = depth_; i-- > 0;)
		finish_layer(packet_, headers_.layers[i], ends_[i]);
	return !same(packet_, before, len);
}

void Layers::seed()
{
	const Layer &ip = inner();
	u8 *header = packet_ + ip.transport;
	u32 len = ip.protocol == proto::udp ? get16(header + udp::length) : ends_[0] - ip.transport;

	if (ip.protocol != proto::sctp)
		store(header + ip.check_offset(), fold(ip.pseudo_sum(packet_, len)));
}

void Layers::finish_tunnels(std::span<u8> frame) const
{
	for (u32 i = depth_ - 1; i-- > 0;)
		finish_layer(frame.data(), headers_.layers[i], frame.size());
}

} // namespace wirenic
