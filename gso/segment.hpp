// SPDX-License-Identifier: GPL-2.0
// Fills in the headers of TCP, UDP and SCTP segments, and those of any tunnels around them.
#pragma once

#include "frame.hpp"
#include "plan.hpp"
#include "reader.hpp"

namespace gso {

// Once its checksum is finished, a TCP or UDP header and its payload sum to the negative of the
// seed, and an IPv4 header sums to zero. So the outer checksums and the frame's sum depend only on
// the frame's length, like the length fields. All of those are computed in the template, and only
// when the length changes. That leaves the IP IDs, the sequence number and one checksum for each
// frame.
class Segmenter {
public:
	void begin(Template &header, const Headers &headers, const gso_request &request,
		   const Plan &plan, Reader &reader, gso_isa isa);

	// Updates the template for @slice. Call it before the template is copied into the frame.
	void prepare(Template &header, const Slice &slice)
	{
		if (slice.len != size_)
			resize(header, slice.len);
	}

	// Returns the TCP flags that the template lacks and this segment needs: CWR belongs only on
	// the first segment, and FIN and PSH only on the last.
	u8 edge_flags_for(const Slice &slice) const
	{
		return edge_flags_ &
		       ((slice.index ? 0 : tcp::cwr) | (slice.last ? tcp::fin | tcp::psh : 0));
	}

	// Sets those flags in @frame. The caller adds the result to the sum that it gives to
	// finish().
	u16 add_edge_flags(u8 *frame, const Slice &slice) const
	{
		const u8 flags = edge_flags_for(slice);

		if (flags)
			frame[inner().transport + tcp::flags] |= flags;
		return net16(flags);
	}

	// Fills in the fields that differ between frames of one length. Returns the frame's sum.
	GSO_INLINE u32 finish(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const
	{
		u64 sum = header_sum_ + payload_sum;

		for (const IdCounter *ip = id_counters_; ip->network; ip++) {
			u8 *header = frame + ip->network;
			const u16 id = net16(ip->first_id + slice.index);

			store<u16>(header + ipv4::check, invert(u64{ip->fixed_sum} + id));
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

	// Implements gso_cut_run(), for TCP in at most one tunnel. @left is the payload that
	// remains.
	u32 run_length(const Slice &next, u32 left) const;

	GSO_INLINE bool deferred() const { return deferred_; }
	u32 summed_from() const { return summed_from_; }
	u32 check() const { return check_; }

private:
	// An IPv4 header whose ID increases with each segment.
	struct IdCounter {
		u16 network; // offset of the header
		u16 first_id; // of the first segment
		u16 fixed_sum; // sum of the header's fields other than the ID and the checksum
	};

	GSO_INLINE const Layer &inner() const { return layers_[0]; }

	void remove_jumbo_header(Template &header);
	void begin_transport(u8 *frame, const gso_request &request, u32 len, Reader &reader,
			     gso_isa isa);
	void begin_tunnel(const u8 *frame, const gso_request &request);
	void resize(Template &header, u32 size);
	u16 resize_transport(u8 *frame, u32 end) const;
	u16 resize_tunnel(u8 *frame, const Layer &ip, u32 end, u16 inner_seed) const;
	u32 finish_sctp(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const;

	// These are read for each frame.
	u64 header_sum_; // of the template from summed_from_ on, with the seed
	u32 frame_sum_; // of a finished frame; for SCTP, of its headers only
	u32 seq_; // TCP sequence number of the first segment
	u32 size_; // the length of payload for which the template is prepared
	u16 check_; // offset of the checksum that is computed for each frame
	u16 zero_check_; // what to store if that checksum comes out as zero
	u8 edge_flags_; // TCP flags that were taken out of the template
	bool deferred_; // leave the seed, for the next device to finish
	IdCounter id_counters_[GSO_LIMIT_LAYERS + 1]; // ends with an entry whose `network` is 0

	// These are mostly read when the length changes. The seeds do not include a length.
	Layer layers_[GSO_LIMIT_LAYERS]; // innermost first
	u8 depth_;
	bool sums_tunnel_; // the tunnel's checksum has to be computed
	u16 summed_from_; // start of the bytes that the checksum at check_ covers
	u16 seed_;
	u16 tunnel_seed_;
};

} // namespace gso
