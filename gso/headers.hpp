// SPDX-License-Identifier: GPL-2.0
// The result of walking a packet's headers. This is the engine's only parser: the other files trust
// the offsets that it finds, and do not check them against the length again.
#pragma once

#include "gso.h"
#include "protocol.hpp"

namespace gso {

// An IP header with its options or extension headers. All offsets are even.
struct Layer {
	u16 network;
	u16 transport;
	u16 destination; // offset of the pseudo-header's address; 0 if a source route hides it
	u16 unfragmentable; // IPv6: where a fragment header is, or would go
	u16 next_field; // IPv6: offset of the "next header" byte that names the header there
	u8 version;
	u8 protocol; // of the header at `transport`
	bool fragment;

	// Returns where the IP packet ends, according to its length field, which has not been
	// checked.
	GSO_INLINE u32 end(const u8 *frame) const
	{
		return version == 4 ? network + get16(frame + network + ipv4::length)
				    : network + ipv6::len + get16(frame + network + ipv6::length);
	}

	// Sets the length field, and for IPv4 recomputes the header checksum.
	void set_end(u8 *frame, u32 end) const;

	// Returns the sum of the pseudo-header. `destination` must not be 0.
	GSO_INLINE u64 pseudo_sum(const u8 *frame, u32 transport_len) const
	{
		const u64 sum = u64{net32(transport_len)} + net16(protocol);

		if (version == 4)
			return sum + load<u32>(frame + network + ipv4::source) +
			       load<u32>(frame + destination);
		return sum + sum_words(frame + network + ipv6::source, ipv6::address_len) +
		       sum_words(frame + destination, ipv6::address_len);
	}

	// Returns the offset of the checksum in the transport header, or 0 if not TCP, UDP or SCTP.
	GSO_INLINE u32 check_offset() const
	{
		if (protocol == proto::tcp)
			return tcp::check;
		if (protocol == proto::udp)
			return udp::check;
		return protocol == proto::sctp ? sctp::check : 0;
	}

	// Whether this can be the innermost header of a GSO packet of @type.
	GSO_INLINE bool is_of_type(gso_type type) const
	{
		switch (type) {
		case GSO_TYPE_TCP4:
			return protocol == proto::tcp && version == 4;
		case GSO_TYPE_TCP6:
			return protocol == proto::tcp && version == 6;
		case GSO_TYPE_SCTP:
			return protocol == proto::sctp;
		default:
			return protocol == proto::udp;
		}
	}
};

// Tells the walk how to get through tunnels. On transmit it relies on the sender's offsets, as a
// NIC does, and on receive it parses the tunnel headers. By default it stops at the first transport
// header.
struct Tunnels {
	u32 inner_network = 0; // transmit: where the inner IP header starts
	u32 innermost_transport = 0; // transmit: the header here is not a tunnel's
	const gso_ports *ports = nullptr; // receive: parse tunnels, with these UDP ports
	u32 after_labels = 0; // transmit: where IP starts after MPLS labels
};

// For a walk that cannot know which ports are tunnels'. Linux gives VXLAN the second by default.
constexpr gso_ports usual_ports = {.vxlan = {4789, 8472}, .geneve = {6081}};

enum class Walk { ok, not_ip, truncated, malformed, too_deep, bad_inner };

struct Headers {
	Walk result; // why the walk ended; the first `depth` layers are valid in any case
	u32 link_len; // of the Ethernet header with its VLAN tags
	u32 depth; // IP headers found
	u32 payload; // end of the innermost TCP, UDP or SCTP header; 0 without a complete one
	u32 tunnel_payload; // end of the last tunnel header that was parsed; 0 for none
	Layer layers[GSO_LIMIT_LAYERS]; // outermost first

	// Reads no more than GSO_LIMIT_HEADER of the @avail bytes.
	Headers(const u8 *frame, u32 avail, const Tunnels &tunnels = {});

	// Starts at an IP header, so offsets count from there. Its version tells which kind it is.
	static Headers from_ip(const u8 *packet, u32 avail, const Tunnels &tunnels);

	// Most frames have no VLAN tag, no IP options or extension headers, and are not fragments.
	// Their offsets are constants, which lets the compiler remove many of the caller's later
	// tests.
	template <u8 version>
	GSO_INLINE static bool has_fixed_offsets(const u8 *frame, u32 avail)
	{
		if (avail < eth::len + (version == 4 ? ipv4::len : ipv6::len))
			return false;

		const u8 *ip = frame + eth::len;
		if constexpr (version == 4)
			return get16(frame + eth::type) == eth::ipv4 &&
			       ip[0] == (4 << 4 | ipv4::len / 4) && !is_ipv4_fragment(ip);
		return get16(frame + eth::type) == eth::ipv6 && ip[0] >> 4 == 6 &&
		       !is_option_header(ip[ipv6::next]) && ip[ipv6::next] != proto::fragment;
	}

	// Returns the headers of a frame for which has_fixed_offsets() holds. It enters no tunnel.
	template <u8 version>
	GSO_INLINE static Headers at_fixed_offsets(const u8 *frame, u32 avail)
	{
		GSO_UNINITIALIZED Headers headers;

		headers.set_fixed_offsets<version>(frame, avail);
		return headers;
	}

	GSO_INLINE const Layer &outer() const { return layers[0]; }
	GSO_INLINE const Layer &inner() const { return layers[depth - 1]; }

	GSO_INLINE bool is_fcoe(const u8 *frame) const
	{
		return result == Walk::not_ip && get16(frame + link_len - sizeof(u16)) == eth::fcoe;
	}

	// The last step of a walk, which sets `payload`.
	GSO_INLINE Walk parse_transport(const u8 *frame, u32 avail, const Layer &ip)
	{
		u32 end = ip.transport;

		if (ip.protocol == proto::tcp) {
			if (end + tcp::len > avail)
				return Walk::truncated;
			const u32 len = (frame[end + tcp::data_offset] >> 4) * 4;
			if (len < tcp::len)
				return Walk::malformed;
			end += len;
		} else if (ip.protocol == proto::udp) {
			end += udp::len;
		} else if (ip.protocol == proto::sctp) {
			end += sctp::len;
		} else {
			return Walk::ok;
		}
		if (end > avail)
			return Walk::truncated;
		payload = end;
		return Walk::ok;
	}

private:
	Headers() = default;

	[[gnu::noinline]] void walk(const u8 *frame, u32 avail, const Tunnels &tunnels);

	template <u8 version>
	GSO_INLINE void set_fixed_offsets(const u8 *frame, u32 avail)
	{
		constexpr bool v4 = version == 4;
		constexpr u16 transport = eth::len + (v4 ? ipv4::len : ipv6::len);
		constexpr u16 protocol_field = eth::len + (v4 ? ipv4::protocol : ipv6::next);

		layers[0] = {.network = eth::len,
			     .transport = transport,
			     .destination = eth::len + (v4 ? ipv4::destination : ipv6::destination),
			     .unfragmentable = v4 ? 0 : transport,
			     .next_field = v4 ? 0 : protocol_field,
			     .version = version,
			     .protocol = frame[protocol_field],
			     .fragment = false};
		link_len = eth::len;
		depth = 1;
		payload = tunnel_payload = 0;
		result = parse_transport(frame, avail, layers[0]);
	}
};

} // namespace gso
