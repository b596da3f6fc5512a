// SPDX-License-Identifier: GPL-2.0
// Finishes the checksum of a packet that goes out as a single frame. As with NETIF_F_HW_CSUM, the
// checksum may be at any offset, and no header is parsed.
#pragma once

#include "protocol.hpp"
#include "sum.hpp"

namespace gso {

class ChecksumFinisher {
public:
	// @tag_sum is what an inserted VLAN tag adds to the frame's sum.
	GSO_INLINE void begin(const gso_request &request, u32 tag_sum)
	{
		const u32 flags = request.flags;

		start_ = request.csum_start;
		field_ = request.csum_start + request.csum_offset;
		tag_sum_ = tag_sum;
		if (!(flags & GSO_F_CSUM))
			work_ = Work::none;
		else if (flags & GSO_F_CRC32C)
			work_ = Work::crc32c;
		else if (flags & GSO_F_FCOE_CRC)
			work_ = Work::fcoe_crc;
		else
			work_ = flags & GSO_F_DEFER_CSUM ? Work::deferred : Work::checksum;
	}

	// @sum covers the bytes from 14 up to @end, with the seed in place. Returns the finished
	// frame's sum.
	GSO_INLINE u32 finish(u8 *frame, u32 end, u32 sum, gso_isa isa) const
	{
		u64 change = 0;

		if (work_ == Work::checksum) {
			// This multiple of 0xffff counts as zero in a sum, and is large enough to
			// keep the subtraction below from wrapping.
			constexpr u64 large_zero = u64{0xffff} << 40;
			const u64 before = sum_words(frame + eth::len, (start_ - eth::len) & ~1U) +
					   (start_ & 1 ? net16(frame[start_ - 1] << 8) : 0);
			const u16 covered = at_offset(fold(sum + large_zero - before), start_);

			change = replace_field<u16>(frame, nonzero(invert(covered)));
		} else if (work_ == Work::crc32c) {
			change = replace_field<u32>(
				frame, crc_field(gso_crc32c(isa, frame + start_, end - start_)));
		} else if (work_ == Work::fcoe_crc) {
			change = replace_field<u32>(
				frame, crc_field(gso_crc32(frame + start_, field_ - start_)));
		}
		return fold(change + sum + tag_sum_);
	}

	bool deferred() const { return work_ == Work::deferred; }

private:
	enum class Work : u8 { none, checksum, crc32c, fcoe_crc, deferred };

	// Stores @value in the checksum field, and returns what that adds to the frame's sum.
	template <class T>
	GSO_INLINE u64 replace_field(u8 *frame, T value) const
	{
		const u64 change = u64{value} + T(~load<T>(frame + field_));

		store<T>(frame + field_, value);
		return field_ & 1 ? change << 8 : change;
	}

	u32 start_;
	u32 field_; // offset of the checksum in the frame
	u32 tag_sum_;
	Work work_;
};

} // namespace gso
