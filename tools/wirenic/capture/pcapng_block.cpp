// SPDX-License-Identifier: GPL-2.0
#include "pcapng_block.hpp"

namespace wirenic::pcapng {

void BlockBuilder::begin(uint32_t type, ByteOrder order)
{
	order_ = order;
	has_options_ = false;
	bytes_.clear();
	put(type);
	put<uint32_t>(0);
}

void BlockBuilder::begin_section(ByteOrder order)
{
	begin(section_header, order);
	put(byte_order_magic);
	put<uint16_t>(1); // version 1.0
	put<uint16_t>(0);
	put<int64_t>(-1); // of unknown length
}

void BlockBuilder::begin_interface(uint16_t link_type, uint32_t snap_len)
{
	constexpr uint8_t nanoseconds = 9;

	begin(interface_description, order_);
	put(link_type);
	put<uint16_t>(0);
	put(snap_len);
	put_number_option(if_tsresol, nanoseconds);
}

void BlockBuilder::begin_timed(uint32_t type, uint64_t time_ns, uint32_t interface)
{
	begin(type, order_);
	put<uint32_t>(interface);
	put<uint32_t>(time_ns >> 32);
	put<uint32_t>(time_ns);
}

void BlockBuilder::put_padded(Bytes bytes)
{
	append(bytes_, bytes);
	bytes_.resize(padded(bytes_.size()));
}

void BlockBuilder::put_packet(Bytes bytes, uint32_t wire_len)
{
	put<uint32_t>(bytes.size());
	put(wire_len);
	put_padded(bytes);
}

void BlockBuilder::put_option(uint16_t code, Bytes value)
{
	has_options_ = true;
	put(code);
	put<uint16_t>(value.size());
	put_padded(value);
}

Bytes BlockBuilder::end()
{
	if (has_options_)
		put_option(opt_endofopt, {});

	uint32_t len = bytes_.size() + sizeof(len);
	put(len);
	order_.set(&bytes_[block_len], len);
	return bytes_;
}

} // namespace wirenic::pcapng
