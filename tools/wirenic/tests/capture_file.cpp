// SPDX-License-Identifier: GPL-2.0
#include "capture_file.hpp"

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic::test {
namespace {

constexpr uint32_t snap_len = 262144;
constexpr uint64_t billion = 1'000'000'000;

struct Builder {
	const Format &format;
	naive::Bytes bytes{};

	void put(size_t width, std::initializer_list<uint64_t> values)
	{
		for (uint64_t value : values)
			for (size_t i = 0; i < width; i++)
				bytes.push_back(value >>
						8 * (format.big_endian ? width - 1 - i : i));
	}

	void put_block(uint32_t type, Builder body)
	{
		body.bytes.resize((body.bytes.size() + 3) & ~3UL);
		put(4, {type, body.bytes.size() + 12});
		naive::append(bytes, body.bytes);
		put(4, {body.bytes.size() + 12});
	}

	void put_record(uint64_t time_high, uint64_t time_low, const Record &record)
	{
		put(4, {time_high, time_low, record.bytes.size(),
			record.bytes.size() + record.bytes_lost});
		naive::append(bytes, record.bytes);
	}
};

naive::Bytes pcap_file(const std::vector<Record> &records, const Format &format)
{
	Builder file{format};

	file.put(4, {format.nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4});
	file.put(2, {2, 4});
	file.put(4, {0, 0, snap_len, format.link_type});
	for (const Record &record : records)
		file.put_record(record.time_ns / billion,
				record.time_ns % billion / (format.nanoseconds ? 1 : 1000), record);
	return file.bytes;
}

naive::Bytes pcapng_file(const std::vector<Record> &records, const Format &format)
{
	Builder file{format}, section{format}, interface {
		format
	};

	section.put(4, {0x1a2b3c4d});
	section.put(2, {1, 0});
	section.put(8, {UINT64_MAX});
	file.put_block(0x0a0d0d0a, section);

	interface.put(2, {format.link_type, 0});
	interface.put(4, {snap_len});
	interface.put(2, {9, 1});
	interface.put(1, {format.nanoseconds ? 9U : 6U});
	file.put_block(1, interface);

	for (const Record &record : records) {
		uint64_t time = record.time_ns / (format.nanoseconds ? 1 : 1000);
		Builder packet{format};

		packet.put(4, {0});
		packet.put_record(time >> 32, time, record);
		file.put_block(6, packet);
	}
	return file.bytes;
}

// What libpcap writes: pcap with nanoseconds, in this machine's byte order.
void read_output(Converted &result)
{
	auto field = [&](size_t at) { return gso::load<uint32_t>(&result.file.at(at + 3) - 3); };

	if (result.file.empty())
		return;
	result.link_type = field(20);
	for (size_t at = 24; at < result.file.size(); at += 16 + field(at + 8))
		result.records.push_back({naive::slice(result.file, at + 16, field(at + 8)),
					  field(at + 12) - field(at + 8),
					  field(at) * billion + field(at + 4)});
}

} // namespace

naive::Frames Converted::frames() const
{
	naive::Frames result;

	for (const Record &record : records)
		result.push_back(record.bytes);
	return result;
}

std::vector<Format> all_formats()
{
	std::vector<Format> formats;

	for (uint32_t link_type : {ethernet, raw, cooked, cooked2})
		for (int bits = 0; bits < 8; bits++)
			formats.push_back(
				{link_type, (bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0});
	return formats;
}

naive::Bytes relinked(const naive::Bytes &frame, uint32_t link_type)
{
	const uint8_t *source = &frame[6], *type = &frame[12];
	naive::Bytes result;

	if (link_type == ethernet)
		return frame;
	if (link_type != raw) {
		result = link_type == cooked
				 ? naive::Bytes{0, 4, 0, 1, 0, 6}
				 : naive::Bytes{type[0], type[1], 0, 0, 0, 0, 0, 2, 0, 1, 4, 6};
		naive::append(result, {source, 6});
		naive::put16(result, 0);
	}
	naive::append(result, naive::slice(frame, link_type == cooked ? 12 : 14));
	return result;
}

naive::Bytes capture_file(const std::vector<Record> &records, const Format &format)
{
	return format.pcapng ? pcapng_file(records, format) : pcap_file(records, format);
}

Converted convert(naive::Bytes file, const SegmentOptions &options)
{
	Converted result;
	char *output = nullptr;
	size_t len = 0;

	try {
		result.totals = segment_stream(
			File(fmemopen(file.data(), file.size(), "r"), std::fclose),
			[&] { return File(open_memstream(&output, &len), std::fclose); }, options);
	} catch (const Error &error) {
		result.error = error.what();
	}
	result.file.assign(output, output + len);
	std::free(output);
	read_output(result);
	return result;
}

} // namespace wirenic::test
