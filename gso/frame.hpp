// SPDX-License-Identifier: GPL-2.0
// What the splitter tells the fixers, which know the protocols.
#pragma once

#include "gso.h"
#include "protocol.hpp"

namespace gso {

// Covers TCP over IPv4, with a timestamp and a tag, in one step.
constexpr u32 header_overrun = 72;

// The headers that every frame starts with. An inserted VLAN tag pushes the
// addresses backwards, so the packet's other offsets hold with or without it.
struct Template {
	u32 len; // without the inserted tag
	u32 tag_len;
	u8 storage[eth::tag_len + GSO_LIMIT_HEADER + header_overrun]; // or a fragment header

	u8 *bytes() { return storage + eth::tag_len; }
	// With the inserted tag
	GSO_INLINE const u8 *start() const { return storage + eth::tag_len - tag_len; }

	void insert_tag(u16 type, u16 tci)
	{
		__builtin_memmove(storage, bytes(), eth::type);
		put16(storage + eth::type, type);
		put16(storage + eth::len, tci);
		tag_len = eth::tag_len;
	}

	// What the tag adds to a sum from byte 14 on.
	u32 tag_sum() const { return tag_len ? load<u32>(storage + eth::len) : 0; }

	// Overlapping blocks beat a call to memcpy() at these sizes.
	GSO_INLINE void write(u8 *frame) const
	{
		const u32 total = len + tag_len;

		if (total >= 24)
			copy_blocks<24>(frame, start(), total);
		else
			copy_blocks<8>(frame, start(), total);
	}

private:
	template <u32 block>
	GSO_INLINE static void copy_blocks(u8 *to, const u8 *from, size_t len)
	{
		for (size_t at = 0; at < len - block; at += block)
			__builtin_memcpy(to + at, from + at, block);
		__builtin_memcpy(to + len - block, from + len - block, block);
	}
};

// One frame's share of the payload.
struct Slice {
	u32 index;
	u32 offset;
	u32 len;
	bool last;
};

} // namespace gso
