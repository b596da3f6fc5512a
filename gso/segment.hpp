// SPDX-License-Identifier: GPL-2.0
// The header fixer for TCP, UDP and SCTP segments, in tunnels or not.
#pragma once

#include "frame.hpp"
#include "plan.hpp"
#include "reader.hpp"

namespace gso {

// A finished transport header and its payload always sum to the negative of
// their seed, and an IPv4 header to zero. So lengths, outer checksums and the
// receiver's sum depend on a frame's size alone, and are worked out when that
// changes. What is left for each frame is IDs, a sequence number and one checksum.
class Segmenter {
public:
	void begin(Template &header, const Headers &headers, const gso_request &request,
		   const Plan &plan, Reader &reader, gso_isa isa);

	void prepare(Template &header, const Slice &slice)
	{
		if (slice.len != size_)
			resize(header, slice.len);
	}

	// TCP flags that belong on the first or the last segment alone.
	u8 own_flags(const Slice &slice) const
	{
		return edge_flags_ &
		       ((slice.index ? 0 : tcp::cwr) | (slice.last ? tcp::fin | tcp::psh : 0));
	}

	// Before finish(). Returns what it adds to the sum.
	u16 add_own_flags(u8 *frame, const Slice &slice) const
	{
		const u8 flags = own_flags(slice);

		if (flags)
			frame[inner().transport + tcp::flags] |= flags;
		return net16(flags);
	}

	GSO_INLINE u32 finish(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const
	{
		u64 sum = header_sum_ + payload_sum;

		for (const Counter *ip = counters_; ip->network; ip++) {
			u8 *header = frame + ip->network;
			const u16 id = net16(ip->first + slice.index);

			store<u16>(header + ipv4::check, invert(u64{ip->rest} + id));
			store<u16>(header + ipv4::id, id);
		}
		if (inner().protocol == proto::tcp) {
			const u32 seq = net32(seq_ + slice.offset);

			store<u32>(frame + inner().transport + tcp::seq, seq);
			sum += seq;
		} else if (inner().protocol == proto::sctp) {
			return finish_sctp(frame, slice, payload_sum, isa);
		}
		if (!deferred_) {
			const u16 check = invert(sum);

			store<u16>(frame + check_, check ? check : zero_check_);
		}
		return frame_sum_;
	}

	// How many frames from @next on are like the one before it. TCP only, in a tunnel at most.
	u32 run(const Slice &next, u32 left) const;

	GSO_INLINE bool deferred() const { return deferred_; }
	u32 summed_from() const { return summed_from_; }
	u32 check() const { return check_; }

private:
	// An IPv4 header whose ID counts up.
	struct Counter {
		u16 network;
		u16 first;
		u16 rest; // the sum of its other fields
	};

	GSO_INLINE const Layer &inner() const { return layers_[0]; }

	void remove_jumbo(Template &header);
	void read_transport(u8 *frame, const gso_request &request, u32 len, Reader &reader,
			    gso_isa isa);
	void read_tunnel(const u8 *frame, const gso_request &request);
	void resize(Template &header, u32 size);
	u16 resize_transport(u8 *frame, u32 end) const;
	u16 resize_tunnel(u8 *frame, const Layer &ip, u32 end, u16 inner_seed) const;
	u32 finish_sctp(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const;

	// For each frame
	u64 header_sum_;
	u32 frame_sum_;
	u32 seq_;
	u32 size_;
	u16 check_;
	u16 zero_check_;
	u8 edge_flags_;
	bool deferred_;
	Counter counters_[GSO_LIMIT_LAYERS + 1]; // ends at one without an offset

	// For each size. Seeds are kept without a length.
	Layer layers_[GSO_LIMIT_LAYERS]; // innermost first
	u8 depth_;
	bool sums_tunnel_;
	u16 summed_from_;
	u16 seed_;
	u16 tunnel_seed_;
};

} // namespace gso
