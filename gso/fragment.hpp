// SPDX-License-Identifier: GPL-2.0
// Fills in the headers of IPv4 and IPv6 fragments.
#pragma once

#include "frame.hpp"
#include "plan.hpp"
#include "reader.hpp"

namespace gso {

class Fragmenter {
public:
	// If a checksum is requested, this reads the whole datagram, because the checksum usually
	// goes out in the first fragment.
	void begin(Template &header, const Layer &ip, const gso_request &request, Reader &reader,
		   gso_isa isa);
	// Updates the template for @slice. Call it before the template is copied into the frame.
	void prepare(Template &header, const Slice &slice);
	// Fills in the fields that differ between fragments. Returns the frame's sum.
	u32 finish(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const;

private:
	void compute_checksum(const u8 *frame, const Layer &ip, const gso_request &request,
			      Reader &reader, gso_isa isa);
	void begin_ipv4(u8 *frame);
	void begin_ipv6(Template &header, const Layer &ip, u32 id);
	void sum_template(Template &header);
	bool patch_checksum(u8 *payload, const Slice &slice) const;

	u64 fixed_sum_; // of the IP header's fields that are the same in every fragment
	u64 link_sum_; // what VLAN tags and MPLS labels add to the frame's sum
	u32 header_len_;
	u32 first_offset_; // nonzero if the packet is itself a later fragment
	u32 check_at_; // offset of the transport checksum, from the start of the payload
	u8 check_[4]; // its finished value
	u8 check_len_; // its length; 0 if none was requested
	u16 network_;
	bool ipv6_;
	bool more_after_last_; // the packet is itself a fragment, and not the last
	bool drop_options_; // IPv4 options without the "copied" bit have yet to be removed
};

} // namespace gso
