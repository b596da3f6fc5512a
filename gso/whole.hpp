// SPDX-License-Identifier: GPL-2.0
// The fixer for a packet that goes out whole: it finishes one checksum, anywhere.
#pragma once

#include "protocol.hpp"
#include "sum.hpp"

namespace gso {

class Finisher {
public:
	// @tag_sum is what an inserted VLAN tag adds to the frame's sum.
	GSO_INLINE void begin(const gso_request &request, u32 tag_sum)
	{
		const u32 asked = request.flags;

		start_ = request.csum_start;
		field_ = request.csum_start + request.csum_offset;
		tag_sum_ = tag_sum;
		if (!(asked & GSO_F_CSUM))
			work_ = Work::none;
		else if (asked & GSO_F_CRC32C)
			work_ = Work::crc32c;
		else if (asked & GSO_F_FCOE_CRC)
			work_ = Work::fcoe_crc;
		else
			work_ = asked & GSO_F_DEFER_CSUM ? Work::deferred : Work::checksum;
	}

	// @sum is from byte 14 to @end.
	GSO_INLINE u32 finish(u8 *frame, u32 end, u32 sum, gso_isa isa) const
	{
		u64 change = 0;

		if (work_ == Work::checksum) {
			// It adds nothing to a sum, and no packet's words add up to more.
			constexpr u64 large_zero = u64{0xffff} << 40;
			const u64 before = sum_words(frame + eth::len, (start_ - eth::len) & ~1U) +
					   (start_ & 1 ? net16(frame[start_ - 1] << 8) : 0);
			const u16 covered = at_offset(fold(sum + large_zero - before), start_);

			change = replace<u16>(frame, nonzero(invert(covered)));
		} else if (work_ == Work::crc32c) {
			change = replace<u32>(
				frame, crc_field(gso_crc32c(isa, frame + start_, end - start_)));
		} else if (work_ == Work::fcoe_crc) {
			change = replace<u32>(
				frame, crc_field(gso_crc32(frame + start_, field_ - start_)));
		}
		return fold(change + sum + tag_sum_);
	}

	bool deferred() const { return work_ == Work::deferred; }

private:
	enum class Work : u8 { none, checksum, crc32c, fcoe_crc, deferred };

	// Returns what that does to the frame's sum.
	template <class T>
	GSO_INLINE u64 replace(u8 *frame, T value) const
	{
		const u64 change = u64{value} + T(~load<T>(frame + field_));

		store<T>(frame + field_, value);
		return field_ & 1 ? change << 8 : change;
	}

	u32 start_;
	u32 field_;
	u32 tag_sum_;
	Work work_;
};

} // namespace gso
