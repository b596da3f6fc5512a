// SPDX-License-Identifier: GPL-2.0
// The blocks of pcapng: their numbers, their options, and how to build one.
#pragma once

#include "bytes.hpp"

namespace wirenic::pcapng {

enum BlockType : uint32_t {
	section_header = 0x0a0d0d0a,
	interface_description = 1,
	obsolete_packet = 2,
	simple_packet = 3,
	interface_statistics = 5,
	enhanced_packet = 6,
	custom_not_to_copy = 0x40000bad,
};

enum Option : uint16_t {
	opt_endofopt = 0,
	opt_comment = 1,
	opt_text_not_to_copy = 19372,
	opt_bytes_not_to_copy = 19373,
	if_name = 2,
	if_tsresol = 9,
	if_fcslen = 13,
	if_tsoffset = 14,
	epb_flags = 2,
	epb_hash = 3,
	epb_dropcount = 4,
	isb_osdrop = 7,
};

enum PacketFlag : uint32_t {
	inbound = 1,
	outbound = 2,
	checksum_not_ready = 1 << 9,
	segmentation_offloaded = 1 << 11,
};

constexpr uint32_t byte_order_magic = 0x1a2b3c4d;

// Offsets in a block, which has its type and length before its body, and its length again after.
constexpr uint32_t block_len = 4, body = 8, framing_len = 12;
namespace shb {
constexpr uint32_t major = 12, section_len = 16, options = 24;
} // namespace shb
namespace idb {
constexpr uint32_t snap_len = 12, options = 16;
} // namespace idb
namespace epb {
constexpr uint32_t time = 12, captured_len = 20, wire_len = 24, data = 28;
} // namespace epb
namespace spb {
constexpr uint32_t data = 12;
} // namespace spb

constexpr size_t padded(size_t len)
{
	return (len + 3) & ~size_t{3};
}

// Calls visit(code, value) for each option, up to the first broken one.
template <typename Visit>
void for_each_block_option(Bytes options, ByteOrder order, Visit visit)
{
	constexpr size_t header_len = 4;

	while (options.size() >= header_len) {
		auto code = order.get<uint16_t>(&options[0]),
		     len = order.get<uint16_t>(&options[2]);

		if (code == opt_endofopt || header_len + padded(len) > options.size())
			return;
		visit(code, options.subspan(header_len, len));
		options = options.subspan(header_len + padded(len));
	}
}

class BlockBuilder {
public:
	void begin(uint32_t type, ByteOrder order);
	// These three make a file whose times are in nanoseconds.
	void begin_section(ByteOrder order);
	void begin_interface(uint16_t link_type, uint32_t snap_len);
	void begin_timed(uint32_t type, uint64_t time_ns, uint32_t interface = 0);

	template <typename T>
	void put(T value)
	{
		order_.put(bytes_, value);
	}
	void put_padded(Bytes bytes);
	void put_packet(Bytes bytes, uint32_t wire_len);
	void put_option(uint16_t code, Bytes value);
	template <typename T>
	void put_number_option(uint16_t code, T number)
	{
		uint8_t value[sizeof(T)];

		order_.set(value, number);
		put_option(code, value);
	}

	// The block lasts until the next is begun.
	Bytes end();

private:
	ByteOrder order_;
	Buffer bytes_;
	bool has_options_ = false;
};

} // namespace wirenic::pcapng
