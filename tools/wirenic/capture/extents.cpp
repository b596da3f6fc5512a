// SPDX-License-Identifier: GPL-2.0
#include "extents.hpp"

#include <algorithm>

#include "checksums.hpp"

namespace wirenic {

using namespace gso;

namespace {

// Room for Ethernet's padding and an FCS, or for a switch's time stamp. Each byte more is another
// chance in 65,536 that a damaged checksum confirms a wrong end.
constexpr u32 longest_trailer = 32;
// It is before the end of any IP header.
constexpr u32 no_end = 0;

bool is_near(u32 end, u32 limit)
{
	return end <= limit && limit - end <= longest_trailer;
}

// A limit is where the bytes end that a level may take up: those of the level around it.
struct Surveyor {
	Bytes packet;
	const std::vector<Level> &levels;

	bool has_length(const Layer &ip) const
	{
		return get16(&packet[ip.network + (ip.version == 4 ? ipv4::length : ipv6::length)]);
	}

	// Some senders leave the length zero for TSO, and BIG TCP has to. Padding or a trailer may
	// still follow the packet, so each other length has its say before the limit does.
	u32 end_of(u32 i, u32 limit) const
	{
		const Layer &ip = levels[i].ip;
		bool is_exact = false;

		if (has_length(ip))
			return ip.end(packet.data());
		for (const LengthField &field : levels[i].lengths) {
			if (field.value(packet) && is_near(field.end(packet), limit)) {
				limit = field.end(packet);
				is_exact = true;
			}
		}
		if (limit < std::max<u32>(ip.transport, levels[i].payload))
			return no_end;

		if (ip.protocol == proto::udp && !ip.fragment && limit >= ip.transport + udp::len) {
			const u32 end = ip.transport + get16(&packet[ip.transport + udp::length]);

			if (is_near(end, limit))
				return end;
		}
		if (i + 1 < levels.size()) {
			const u32 end = end_of(i + 1, limit);

			return is_near(end, limit) ? end : no_end;
		}
		// In IPv6 zero is also the true length of an empty packet.
		if (ip.version == 6 && ip.protocol != proto::tcp &&
		    limit - ip.end(packet.data()) <= max_ip_len)
			return ip.end(packet.data());
		return is_exact ? limit : end_by_checksums(levels[i], limit);
	}

	u32 end_by_checksums(const Level &level, u32 limit) const
	{
		const u32 headers_end = std::max<u32>(level.ip.transport, level.payload);

		for (u32 end = limit; end >= headers_end && is_near(end, limit); end--)
			if (transport_confirms(packet.data(), level.ip, end) ||
			    ipv4_header_confirms(packet.data(), level.ip, end))
				return end;
		if (limit == packet.size() && limit >= headers_end + fcs_len && ends_in_fcs(packet))
			limit -= fcs_len;
		// Nobody asks a NIC to cut so few bytes, and they may well be padding.
		return limit > headers_end && is_near(headers_end, limit) ? no_end : limit;
	}

	bool transport_fits(const Level &level, u32 end) const
	{
		const Layer &ip = level.ip;
		const u8 *header = packet.data() + ip.transport;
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

	// A length that reaches further may count the padding, and BIG TCP's may have wrapped.
	bool disputes(const Level &level, u32 end) const
	{
		return std::ranges::any_of(level.lengths, [&](const LengthField &field) {
			return field.value(packet) && field.end(packet) < end &&
			       end - field.counts_from <= max_ip_len;
		});
	}

	// An Ethernet address can start as an IP header does, and must not be "repaired".
	bool is_plausible(const Layer &ip, u32 end, u32 limit) const
	{
		constexpr u32 most_padding = 46;
		const u8 *header = &packet[ip.network];

		// A zero length is only for what is to be segmented.
		if (limit - end > most_padding ||
		    (end != ip.end(packet.data()) && ip.protocol != proto::tcp))
			return false;
		return ip.version == 6 || ip.protocol == proto::tcp ||
		       !load<u16>(header + ipv4::check) ||
		       !invert(sum_words(header, ip.transport - ip.network));
	}
};

} // namespace

Extents::Extents(Bytes packet, const Dissection &dissection)
{
	const Surveyor surveyor{packet, dissection.levels};
	u32 limit = packet.size();

	for (const Level &level : dissection.levels) {
		const u32 end = surveyor.end_of(depth, limit);

		if (end > limit || end < level.ip.transport ||
		    !surveyor.transport_fits(level, end) ||
		    (level.is_guessed && !surveyor.is_plausible(level.ip, end, limit)))
			break;
		if (surveyor.disputes(level, end)) {
			// Only a checksum can tell that IP's length is the true one.
			if (!transport_confirms(packet.data(), level.ip, end))
				break;
			is_disputed = true;
		}
		limit = ends[depth++] = end;
	}
}

} // namespace wirenic
