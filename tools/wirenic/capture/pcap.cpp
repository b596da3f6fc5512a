// SPDX-License-Identifier: GPL-2.0
#include "pcap.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

namespace pcap {

constexpr uint32_t micro_magic = 0xa1b2c3d4, nano_magic = 0xa1b23c4d;
// Alexey Kuznetzov's tcpdump had more in each record's header. Some routers still do.
constexpr uint32_t modified_magic = 0xa1b2cd34, modified_extra = 8;
constexpr uint32_t major = 4, minor = 6, snap_len = 16, link_type = 20, header_len = 24;
constexpr uint32_t fraction = 4, captured_len = 8, wire_len = 12, record_len = 16;
// Above the link type: a flag, and the length of each frame's FCS in 16-bit words.
constexpr uint32_t fcs_mask = 0xf4000000, four_byte_fcs = 0x24000000;

} // namespace pcap

class PcapReader : public RecordReader {
public:
	PcapReader(InputFile &input, ByteOrder order, uint32_t magic)
		: input_(input), order_(order), tick_ns_(magic == pcap::nano_magic ? 1 : 1000),
		  record_len_(pcap::record_len +
			      (magic == pcap::modified_magic ? pcap::modified_extra : 0))
	{
		const uint8_t *header = input.need(pcap::header_len, "its header").data();
		auto major = order.get<uint16_t>(header + pcap::major);
		auto minor = order.get<uint16_t>(header + pcap::minor);
		auto link = order.get<uint32_t>(header + pcap::link_type);

		if (major != 2)
			throw Error("it is pcap of version " + std::to_string(major) + ", not 2");
		lengths_may_be_swapped_ = minor < 4;
		longest_ = std::clamp(order.get<uint32_t>(header + pcap::snap_len), usual_snap_len,
				      max_record_len);
		link_ = LinkType(link, order, (link & pcap::fcs_mask) == pcap::four_byte_fcs);
		// No other type can follow.
		if (!link_.is_known())
			throw Error(link_.refusal());
		input.skip(pcap::header_len);
	}

	std::optional<Record> next() override
	{
		if (!described_) {
			described_ = true;
			return Record{.kind = Record::Kind::Interface, .link = link_};
		}
		if (input_.peek(1).empty())
			return std::nullopt;

		const uint8_t *header = input_.need(record_len_, "a packet's header").data();
		auto len = order_.get<uint32_t>(header + pcap::captured_len);
		auto wire_len = order_.get<uint32_t>(header + pcap::wire_len);
		Record packet = {.kind = Record::Kind::Packet,
				 .link = link_,
				 .seconds = order_.get<uint32_t>(header),
				 .nanoseconds =
					 order_.get<uint32_t>(header + pcap::fraction) * tick_ns_};

		if (lengths_may_be_swapped_ && len > wire_len)
			std::swap(len, wire_len);
		if (len > longest_)
			throw Error("it claims " + std::to_string(len) +
				    " bytes, and the limit is " + std::to_string(longest_));
		if (!len && !packet.seconds)
			refuse_zeros();
		packet.bytes = input_.need(record_len_ + len, "a packet").subspan(record_len_);
		packet.bytes_lost = wire_len - std::min(wire_len, len);
		input_.skip(record_len_ + len);
		return packet;
	}

private:
	// They would read as empty packets, for as long as they last.
	void refuse_zeros()
	{
		constexpr ptrdiff_t too_many = 4096;

		if (std::ranges::count(input_.peek(too_many), 0) == too_many)
			throw Error("there are only zeros where packets should be");
	}

	InputFile &input_;
	ByteOrder order_;
	uint32_t tick_ns_;
	uint32_t record_len_;
	uint32_t longest_;
	bool lengths_may_be_swapped_;
	LinkType link_;
	bool described_ = false;
};

class PcapWriter : public RecordWriter {
public:
	PcapWriter(OutputFile &output, const LinkType &link) : output_(output), link_(link)
	{
		uint8_t header[pcap::header_len] = {};
		ByteOrder order = link.order();

		order.set(header, pcap::nano_magic);
		order.set<uint16_t>(header + pcap::major, 2);
		order.set<uint16_t>(header + pcap::minor, 4);
		order.set(header + pcap::snap_len, usual_snap_len);
		order.set<uint32_t>(header + pcap::link_type,
				    link.number() | (link.has_fcs() ? pcap::four_byte_fcs : 0));
		output.write(header);
	}

	void copy(const Record & /*record*/) override {}

	void write(const Record &packet, const Frame &frame) override
	{
		uint8_t header[pcap::record_len];
		ByteOrder order = link_.order();
		Record written = packet;

		written.bytes = frame.bytes;
		if (const char *reason = pcap_misfit(link_, written))
			throw Error(std::string("pcap cannot hold ") + reason + " (give --pcapng)");
		order.set<uint32_t>(header, packet.seconds);
		order.set(header + pcap::fraction, packet.nanoseconds);
		order.set<uint32_t>(header + pcap::captured_len, frame.bytes.size());
		order.set(header + pcap::wire_len, frame.wire_len());
		output_.write_frame(header, frame.bytes);
	}

private:
	OutputFile &output_;
	LinkType link_;
};

} // namespace

std::unique_ptr<RecordReader> pcap_reader(InputFile &input)
{
	Bytes start = input.peek(sizeof(uint32_t));

	if (start.size() < sizeof(uint32_t))
		return nullptr;
	for (ByteOrder order : {ByteOrder{false}, ByteOrder{true}})
		for (uint32_t magic : {pcap::micro_magic, pcap::nano_magic, pcap::modified_magic})
			if (order.get<uint32_t>(start.data()) == magic)
				return std::make_unique<PcapReader>(input, order, magic);
	return nullptr;
}

std::unique_ptr<RecordWriter> pcap_writer(OutputFile &output, const LinkType &link)
{
	return std::make_unique<PcapWriter>(output, link);
}

const char *pcap_misfit(const LinkType &link, const Record &packet)
{
	if (packet.link != link)
		return "several link types";
	if (packet.seconds < 0 || packet.seconds > UINT32_MAX)
		return "a time before 1970 or after 2105";
	return packet.bytes.size() > usual_snap_len ? "a packet of over 256 KB" : nullptr;
}

} // namespace wirenic
