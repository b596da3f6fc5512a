// SPDX-License-Identifier: GPL-2.0
// The header fixer for IPv4 and IPv6 fragments.
#pragma once

#include "frame.hpp"
#include "plan.hpp"
#include "reader.hpp"

namespace gso {

class Fragmenter {
public:
	// The first fragment carries the checksum, so this reads the whole datagram.
	void begin(Template &header, const Layer &ip, const gso_request &request, Reader &reader,
		   gso_isa isa);
	void prepare(Template &header, const Slice &slice);
	u32 finish(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const;

private:
	void compute_checksum(const u8 *frame, const Layer &ip, const gso_request &request,
			      Reader &reader, gso_isa isa);
	void begin_ipv4(u8 *frame);
	void begin_ipv6(Template &header, const Layer &ip, u32 id);
	void sum_template(Template &header);
	bool patch_checksum(u8 *payload, const Slice &slice) const;

	u64 rest_; // the sum of the header fields that do not change
	u64 link_sum_;
	u32 header_len_;
	u32 first_offset_; // nonzero if the packet is itself a later fragment
	u32 check_at_; // from the start of the payload
	u8 check_[4];
	u8 check_len_;
	u16 network_;
	bool ipv6_;
	bool more_after_last_;
	bool drop_options_;
};

} // namespace gso
