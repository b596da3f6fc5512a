// SPDX-License-Identifier: GPL-2.0
#include "pcapng.hpp"

#include "pcapng_block.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

using namespace pcapng;

constexpr size_t max_interfaces = 65536;
constexpr uint64_t ns_per_second = 1'000'000'000;

struct Interface {
	LinkType link;
	uint32_t snap_len;
	uint64_t ticks_per_second = 1'000'000;
	uint64_t offset_seconds = 0;
};

uint64_t ticks_per_second(uint8_t resolution)
{
	constexpr uint8_t binary = 0x80;
	uint64_t ticks = 1;

	for (int i = 0; i < (resolution & ~binary); i++)
		if (__builtin_mul_overflow(ticks, resolution & binary ? 2 : 10, &ticks))
			throw Error("an interface has more ticks in a second than 64 bits hold");
	return ticks;
}

class PcapngReader : public RecordReader {
public:
	explicit PcapngReader(InputFile &input) : input_(input) {}

	std::optional<Record> next() override
	{
		if (input_.peek(1).empty())
			return std::nullopt;
		read_block();

		Record record = {.block = block_, .order = order_};
		switch (auto type = field<uint32_t>(0)) {
		case section_header:
			read_section();
			break;
		case interface_description:
			read_interface(record);
			break;
		case enhanced_packet:
		case obsolete_packet:
			read_packet(record, type == enhanced_packet ? field<uint32_t>(body)
								    : field<uint16_t>(body));
			break;
		case simple_packet:
			read_simple_packet(record);
			break;
		}
		return record;
	}

private:
	void read_block()
	{
		const uint8_t *head = input_.need(framing_len, "a block's header").data();

		// This type reads the same in both orders.
		if (order_.get<uint32_t>(head) == section_header) {
			order_.big = network_order.get<uint32_t>(head + body) == byte_order_magic;
			if (order_.get<uint32_t>(head + body) != byte_order_magic)
				throw Error("a section's header gives no byte order");
		}

		auto len = order_.get<uint32_t>(head + block_len);
		if (len < framing_len || len > max_record_len || len != padded(len))
			throw Error("a block claims " + std::to_string(len) +
				    " bytes, which is no multiple of 4 from 12 to " +
				    std::to_string(max_record_len));
		block_ = input_.need(len, "a block");
		if (order_.get<uint32_t>(&block_[len - sizeof(len)]) != len)
			throw Error("a block's two lengths differ");
		input_.skip(len);
	}

	// From an offset to the end of the block's body.
	Bytes rest(size_t at, size_t least = 0) const
	{
		Bytes all = block_.first(block_.size() - sizeof(uint32_t));

		if (at + least > all.size())
			throw Error("a block of " + std::to_string(block_.size()) +
				    " bytes is too short for what it claims to hold");
		return all.subspan(at);
	}

	template <typename T>
	T field(size_t at) const
	{
		return order_.get<T>(rest(at, sizeof(T)).data());
	}

	void read_section()
	{
		if (auto major = field<uint16_t>(shb::major); major != 1)
			throw Error("it is pcapng of version " + std::to_string(major) + ", not 1");
		rest(shb::options);
		interfaces_.clear();
	}

	void read_interface(Record &record)
	{
		Interface interface = {{}, field<uint32_t>(idb::snap_len)};
		bool has_fcs = false;

		if (interfaces_.size() == max_interfaces)
			throw Error("a section has over " + std::to_string(max_interfaces) +
				    " interfaces");
		for_each_block_option(rest(idb::options), order_, [&](uint16_t code, Bytes value) {
			if (code == if_tsresol && value.size() == 1)
				interface.ticks_per_second = ticks_per_second(value[0]);
			else if (code == if_tsoffset && value.size() == sizeof(uint64_t))
				interface.offset_seconds = order_.get<uint64_t>(value.data());
			else if (code == if_fcslen && value.size() == 1)
				has_fcs = value[0] == 4 || value[0] == 32; // in bytes, or in bits
		});
		record.kind = Record::Kind::Interface;
		record.link = interface.link = LinkType(field<uint16_t>(body), order_, has_fcs);
		interfaces_.push_back(interface);
	}

	const Interface &interface_at(uint32_t index) const
	{
		if (index >= interfaces_.size())
			throw Error("it is from interface " + std::to_string(index) +
				    ", which the file has not described");
		return interfaces_[index];
	}

	void take_bytes(Record &packet, size_t at, uint32_t len, uint32_t wire_len) const
	{
		packet.kind = Record::Kind::Packet;
		packet.bytes = rest(at, len).first(len);
		packet.bytes_lost = wire_len - std::min(wire_len, len);
	}

	void read_packet(Record &packet, uint32_t index) const
	{
		constexpr uint32_t fcs_len_shift = 5, fcs_len_mask = 0xf;
		const Interface &from = interface_at(index);
		uint64_t ticks = uint64_t{field<uint32_t>(epb::time)} << 32 |
				 field<uint32_t>(epb::time + sizeof(uint32_t));

		take_bytes(packet, epb::data, field<uint32_t>(epb::captured_len),
			   field<uint32_t>(epb::wire_len));
		packet.options = rest(epb::data + padded(packet.bytes.size()));
		packet.seconds = ticks / from.ticks_per_second + from.offset_seconds;
		packet.nanoseconds = to_nanoseconds(ticks % from.ticks_per_second, from);
		packet.link = from.link;
		for_each_block_option(packet.options, order_, [&](uint16_t code, Bytes value) {
			if (code == epb_flags && value.size() == sizeof(uint32_t) &&
			    (order_.get<uint32_t>(value.data()) >> fcs_len_shift & fcs_len_mask) ==
				    4)
				packet.link = LinkType(from.link.number(), order_, true);
		});
	}

	void read_simple_packet(Record &packet) const
	{
		const Interface &from = interface_at(0);
		auto wire_len = field<uint32_t>(body);

		take_bytes(packet, spb::data,
			   from.snap_len ? std::min(wire_len, from.snap_len) : wire_len, wire_len);
		packet.link = from.link;
	}

	// Ticks that are much finer than a nanosecond are made coarser, lest the product overflow.
	static uint32_t to_nanoseconds(uint64_t ticks, const Interface &interface)
	{
		uint64_t rate = interface.ticks_per_second, base = rate % 10 ? 2 : 10;

		for (; rate > UINT64_MAX / ns_per_second; rate /= base)
			ticks /= base;
		return ticks * ns_per_second / rate;
	}

	InputFile &input_;
	ByteOrder order_;
	Bytes block_;
	std::vector<Interface> interfaces_;
};

} // namespace

std::unique_ptr<RecordReader> pcapng_reader(InputFile &input)
{
	Bytes start = input.peek(sizeof(uint32_t));

	if (start.size() < sizeof(uint32_t) ||
	    network_order.get<uint32_t>(start.data()) != section_header)
		return nullptr;
	return std::make_unique<PcapngReader>(input);
}

} // namespace wirenic
