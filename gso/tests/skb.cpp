// SPDX-License-Identifier: GPL-2.0
#include "gso/tests/skb.hpp"

#include <algorithm>

namespace harness {

Skb::Skb(const Packet &from) : gso_skb{}, packet(from.bytes), levels(from.levels)
{
	const gso_request &request = from.request;

	network = levels.empty() ? -1 : static_cast<int32_t>(levels[0].network);
	inner_network =
		request.flags & GSO_F_TUNNEL ? static_cast<int32_t>(request.inner_network) : -1;
	csum_start = static_cast<int32_t>(request.csum_start);
	csum_offset = request.csum_offset;
	flags = request.flags;
	mss = request.mss;
	type = request.type;
	protocol = levels.empty() ? 0 : get16(packet, network - 2);
}

Skb Skb::sent(const Spec &spec)
{
	Skb skb(offloaded(spec));

	for (const Tunnel &tunnel : spec.tunnels) {
		if (tunnel.encap == Encap::ip)
			skb.tunnels |=
				tunnel.ip.version == 4 ? GSO_TUNNEL_IPXIP4 : GSO_TUNNEL_IPXIP6;
		else if (tunnel.encap == Encap::gre || tunnel.encap == Encap::gretap)
			skb.tunnels |= GSO_TUNNEL_GRE;
		else
			skb.tunnels |= GSO_TUNNEL_UDP;
	}
	return skb;
}

gso_skb Skb::showing(const Bytes &front) const
{
	gso_skb skb = static_cast<const gso_skb &>(*this);

	skb.bytes = front.data();
	skb.avail = front.size();
	skb.end = packet.size();
	skb.linear_end = std::min(linear, skb.end);
	return skb;
}

uint32_t Skb::partial() const
{
	const Bytes front = slice(packet, 0, view);
	const gso_skb skb = showing(front);

	return gso_rule_partial(&skb);
}

uint32_t Skb::level()
{
	const Bytes front = slice(packet, 0, view);
	const gso_skb skb = showing(front);

	return gso_rule_level(&skb, &claim);
}

uint32_t Skb::of_type() const
{
	const Bytes front = slice(packet, 0, view);
	const gso_skb skb = showing(front);

	return gso_rule_type(&skb);
}

void Skb::add_to_seed(uint32_t excess)
{
	const size_t field = csum_start + csum_offset;

	set16(packet, field, fold(get16(packet, field) + excess));
}

} // namespace harness
