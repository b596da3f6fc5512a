// SPDX-License-Identifier: GPL-2.0
// Reads a packet through its gso_source, and hides the boundaries between the pieces.
#pragma once

#include "sum.hpp"

namespace gso {

constexpr u8 zeros[64] = {};

// A read never fails. If the source ends early, the reader supplies zeros and sets failed(), so
// that its callers need to check only once.
class Reader {
public:
	void open(gso_source *source)
	{
		source_ = source;
		failed_ = false;
		offset_ = 0;
		map_piece();
	}

	void seek(u32 offset)
	{
		if (offset >= offset_ && offset - offset_ <= avail_) {
			consume(offset - offset_);
		} else {
			offset_ = offset;
			avail_ = 0;
		}
	}

	void skip(u32 len) { seek(offset_ + len); }
	// Bytes that are left in the current piece.
	u32 contiguous() const { return avail_; }
	bool failed() const { return failed_; }

	// Returns the next @len bytes in place. @len must not exceed contiguous().
	const u8 *consume(u32 len)
	{
		const u8 *start = at_;

		at_ += len;
		avail_ -= len;
		offset_ += len;
		return start;
	}

	// Copies or sums the next @len bytes, or does both. The sum is computed as if they started
	// at an even offset, and is right only for up to max_pass bytes.
	template <Pass pass>
	u32 read(u8 *to, u32 len, gso_isa isa)
	{
		if (len > avail_) [[unlikely]]
			return read_pieces<pass>(to, len, isa);
		return short_pass<pass>(isa, to, consume(len), len);
	}

	// Copies the next @len bytes. With a constant length, that compiles to a few moves.
	template <u32 len>
	void read_fixed(u8 *to)
	{
		if (len > avail_) [[unlikely]]
			read_pieces<Pass::copy>(to, len, GSO_ISA_PORTABLE);
		else
			__builtin_memcpy(to, consume(len), len);
	}

	u32 crc32c(u32 len, gso_isa isa)
	{
		u32 crc = ~0U;

		for_each_piece(len, [&](const u8 *piece, u32, u32 count) {
			crc = crc32c_update(isa, crc, piece, count);
		});
		return ~crc;
	}

private:
	void map_piece()
	{
		at_ = static_cast<const u8 *>(source_->map(source_, offset_, &avail_));
		// Supply zeros, or the frame would expose whatever its buffer held before.
		if (!at_ || !avail_) [[unlikely]] {
			failed_ = true;
			at_ = zeros;
			avail_ = sizeof(zeros);
		}
	}

	template <class Visit>
	void for_each_piece(u32 len, Visit visit)
	{
		for (u32 done = 0; done < len;) {
			if (!avail_)
				map_piece();
			const u32 count = min(avail_, len - done);
			visit(consume(count), done, count);
			done += count;
		}
	}

	template <Pass pass>
	[[gnu::noinline]] u32 read_pieces(u8 *to, u32 len, gso_isa isa)
	{
		u64 sum = 0;

		for_each_piece(len, [&](const u8 *piece, u32 done, u32 count) {
			sum += at_offset(
				short_pass<pass>(isa, skip_output<pass>(to, done), piece, count),
				done);
		});
		return fold(sum);
	}

	gso_source *source_;
	const u8 *at_; // the next byte to read
	u32 avail_; // bytes from there to the end of the piece
	u32 offset_; // of that byte in the packet
	bool failed_;
};

} // namespace gso
