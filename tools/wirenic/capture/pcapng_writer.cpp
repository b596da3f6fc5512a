// SPDX-License-Identifier: GPL-2.0
#include "pcapng.hpp"

#include "pcapng_block.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

using namespace pcapng;

uint32_t block_type_of(const Record &record)
{
	return record.block.empty() ? 0 : record.order.get<uint32_t>(record.block.data());
}

class PcapngWriter : public RecordWriter {
public:
	explicit PcapngWriter(OutputFile &output) : output_(output) {}

	void copy(const Record &record) override
	{
		if (record.block.empty())
			describe(record.link);
		else if (record.kind == Record::Kind::Interface)
			copy_interface(record);
		else if (block_type_of(record) == section_header)
			copy_section(record);
		else if (!is_not_to_be_copied(record))
			output_.write(record.block);
	}

	void write(const Record &packet, const Frame &frame) override
	{
		uint32_t type = block_type_of(packet);

		if (!type) {
			builder_.begin_timed(enhanced_packet,
					     packet.seconds * 1'000'000'000 + packet.nanoseconds);
			builder_.put_packet(frame.bytes, frame.wire_len());
		} else if (frame.bytes.data() == packet.bytes.data() &&
			   !(type == simple_packet && lifted_snap_len_)) {
			return output_.write_frame(packet.block);
		} else if (type == simple_packet) {
			rebuild_simple_packet(packet, frame);
		} else {
			rebuild_packet(packet, frame);
		}

		const Bytes block = builder_.end();
		if (block.size() > max_record_len)
			throw Error("its block would grow past " +
				    std::to_string(max_record_len / megabyte) + " MB");
		output_.write_frame(block);
	}

private:
	// For what comes from pcap.
	void describe(const LinkType &link)
	{
		builder_.begin_section(link.order());
		output_.write(builder_.end());
		builder_.begin_interface(link.number(), usual_snap_len);
		if (link.has_fcs())
			builder_.put_number_option<uint8_t>(if_fcslen, 4);
		output_.write(builder_.end());
	}

	void copy_section(const Record &record)
	{
		Buffer block(record.block.begin(), record.block.end());

		record.order.set<int64_t>(&block[shb::section_len], -1);
		lifted_snap_len_ = false;
		output_.write(block);
	}

	void copy_interface(const Record &record)
	{
		Buffer block(record.block.begin(), record.block.end());

		// With another link header, packets may outgrow the snap length.
		if (record.order.get<uint16_t>(&block[body]) != record.link.number()) {
			record.order.set(&block[body], record.link.number());
			record.order.set<uint32_t>(&block[idb::snap_len], 0);
			lifted_snap_len_ = true;
		}
		output_.write(block);
	}

	// Only the snap length says how much of a packet such a block lacks.
	void rebuild_simple_packet(const Record &packet, const Frame &frame)
	{
		builder_.begin(simple_packet, packet.order);
		if (frame.bytes_lost) {
			builder_.begin_timed(enhanced_packet, 0);
			builder_.put_packet(frame.bytes, frame.wire_len());
		} else {
			builder_.put(frame.wire_len());
			builder_.put_padded(frame.bytes);
		}
	}

	void rebuild_packet(const Record &packet, const Frame &frame)
	{
		builder_.begin(block_type_of(packet), packet.order);
		builder_.put_padded(packet.block.subspan(body, epb::captured_len - body));
		builder_.put_packet(frame.bytes, frame.wire_len());
		for_each_block_option(
			packet.options, packet.order, [&](uint16_t code, Bytes value) {
				if (code == epb_flags && value.size() == sizeof(uint32_t) &&
				    frame.is_new)
					builder_.put_number_option<uint32_t>(
						code, packet.order.get<uint32_t>(value.data()) &
							      ~(checksum_not_ready |
								segmentation_offloaded));
				else if (still_holds(code, frame))
					builder_.put_option(code, value);
			});
	}

	static bool still_holds(uint16_t option, const Frame &frame)
	{
		switch (option) {
		case epb_hash:
		case opt_text_not_to_copy:
		case opt_bytes_not_to_copy:
			return false;
		case opt_comment:
		case epb_dropcount:
			return frame.is_first;
		default:
			return true;
		}
	}

	OutputFile &output_;
	BlockBuilder builder_;
	bool lifted_snap_len_ = false; // in this section
};

} // namespace

std::unique_ptr<RecordWriter> pcapng_writer(OutputFile &output)
{
	return std::make_unique<PcapngWriter>(output);
}

bool is_annotation(const Record &record)
{
	uint32_t type = block_type_of(record);
	Bytes options = record.options;
	bool has_comment = false;

	if (type == section_header)
		options = record.block.subspan(shb::options);
	else if (type == interface_description)
		options = record.block.subspan(idb::options);
	else if (record.kind == Record::Kind::Other)
		return type != interface_statistics;
	for_each_block_option(options, record.order,
			      [&](uint16_t code, Bytes) { has_comment |= code == opt_comment; });
	return has_comment;
}

bool is_not_to_be_copied(const Record &record)
{
	return block_type_of(record) == custom_not_to_copy;
}

} // namespace wirenic
