// SPDX-License-Identifier: GPL-2.0
// The one header walk. Everything else trusts the offsets that it finds.
#pragma once

#include "gso.h"
#include "protocol.hpp"

namespace gso {

// An IP header with its options or extension headers. All offsets are even.
struct Layer {
	u16 network;
	u16 transport;
	u16 destination; // the address in the pseudo-header; 0 if a source route hides it
	u16 unfragmentable; // IPv6: where a fragment header is, or would go
	u16 next_field; // IPv6: the byte that names the header there
	u8 version;
	u8 protocol;
	bool fragment;

	// Where the header says that the packet ends.
	u32 end(const u8 *frame) const
	{
		return version == 4 ? network + get16(frame + network + ipv4::length)
				    : network + ipv6::len + get16(frame + network + ipv6::length);
	}

	void set_end(u8 *frame, u32 end) const;
	// Needs a destination.
	u64 pseudo_sum(const u8 *frame, u32 transport_len) const;
	// Of the transport header's checksum; 0 unless it is TCP, UDP or SCTP.
	u32 check_offset() const;
};

// How to get through tunnels. By default the walk stops at the first transport header.
struct Tunnels {
	u32 inner_network = 0; // the sender's word for where the inner packet starts
	u32 innermost_transport = 0; // and for which header is not a tunnel's
	const gso_ports *ports = nullptr; // or else read the tunnel headers
	u32 after_labels = 0; // the sender's word that IP starts here, behind MPLS
};

enum class Walk { ok, not_ip, truncated, malformed, too_deep, bad_inner };

struct Headers {
	Walk result; // of the last step; the layers before it are good
	u32 link_len;
	u32 depth;
	u32 payload; // end of the innermost TCP, UDP or SCTP header, if there is a whole one
	u32 tunnel_payload; // end of the last tunnel header that was read, if any
	Layer layers[GSO_LIMIT_LAYERS];

	// Reads no more than GSO_LIMIT_HEADER of the @avail bytes.
	Headers(const u8 *frame, u32 avail, const Tunnels &tunnels = {});

	const Layer &outer() const { return layers[0]; }
	const Layer &inner() const { return layers[depth - 1]; }

	bool is_fcoe(const u8 *frame) const
	{
		return result == Walk::not_ip && get16(frame + link_len - sizeof(u16)) == eth::fcoe;
	}
};

} // namespace gso
