// SPDX-License-Identifier: GPL-2.0
// The two parts from which each frame is made: a template of the headers, and a slice of the
// payload. The Splitter in cut.cpp shares them with the classes that fill in the headers' fields.
#pragma once

#include "gso.h"
#include "protocol.hpp"

namespace gso {

// The loop in run.hpp copies headers in steps of this many bytes, and so reads and writes past
// their end. One step covers Ethernet, a VLAN tag, IPv4 and TCP with a timestamp.
constexpr u32 header_overrun = 72;

// The headers that every frame starts with. A VLAN tag is inserted by moving the MAC addresses four
// bytes down, so that offsets from bytes() are the same with and without it.
struct Template {
	u32 len; // without the inserted tag
	u32 tag_len; // of the inserted tag; 0 if there is none
	// The spare bytes at the end also leave room to add an IPv6 fragment header.
	u8 storage[eth::tag_len + GSO_LIMIT_HEADER + header_overrun];

	u8 *bytes() { return storage + eth::tag_len; }
	// The first byte to copy into a frame, which takes the inserted tag into account.
	GSO_INLINE const u8 *start() const { return storage + eth::tag_len - tag_len; }

	void insert_tag(u16 type, u16 tci)
	{
		__builtin_memmove(storage, bytes(), eth::type);
		put16(storage + eth::type, type);
		put16(storage + eth::len, tci);
		tag_len = eth::tag_len;
	}

	// Returns what the inserted tag adds to the frame's sum.
	u32 tag_sum() const { return tag_len ? load<u32>(storage + eth::len) : 0; }

	// At these sizes, copying overlapping blocks is faster than calling memcpy().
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
	u32 index; // of the frame, from 0
	u32 offset; // from the start of the payload
	u32 len;
	bool last;
};

} // namespace gso
