// SPDX-License-Identifier: GPL-2.0
#include "capture_file.hpp"

#include <lz4frame.h>
#include <unistd.h>
#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/fd.hpp"

namespace wirenic::test {
namespace {

constexpr uint32_t nanosecond_pcap = 0xa1b23c4d;
constexpr int gzip_bits = 31;

naive::Bytes in_order(bool big_endian, size_t width, std::initializer_list<uint64_t> values)
{
	naive::Bytes bytes;

	for (uint64_t value : values)
		for (size_t i = 0; i < width; i++)
			bytes.push_back(value >> 8 * (big_endian ? width - 1 - i : i));
	return bytes;
}

naive::Bytes joined(std::initializer_list<naive::Bytes> parts)
{
	naive::Bytes all;

	for (const naive::Bytes &part : parts)
		naive::append(all, part);
	return all;
}

void pad(naive::Bytes &bytes)
{
	bytes.resize((bytes.size() + 3) & ~3UL);
}

naive::Bytes pcap_file(const std::vector<Captured> &records, const Format &format)
{
	const bool big = format.big_endian;
	naive::Bytes file = joined(
		{in_order(big, 4, {format.nanoseconds ? nanosecond_pcap : 0xa1b2c3d4}),
		 in_order(big, 2, {2, 4}), in_order(big, 4, {0, 0, 262144, format.link_type})});

	for (const auto &[bytes, lost, time] : records) {
		naive::append(file, in_order(big, 4,
					     {time / billion,
					      time % billion / (format.nanoseconds ? 1 : 1000),
					      bytes.size(), bytes.size() + lost}));
		naive::append(file, bytes);
	}
	return file;
}

naive::Bytes pcapng_file(const std::vector<Captured> &records, const Format &format)
{
	Blocks blocks;

	blocks.section(format.big_endian)
		.interface(format.link_type, {{9, naive::Bytes(1, format.nanoseconds ? 9 : 6)}},
			   262144);
	for (Captured record : records) {
		record.time_ns /= format.nanoseconds ? 1 : 1000;
		blocks.packet(0, record);
	}
	return blocks.file;
}

void read_pcap(Converted &result)
{
	const bool big = !result.file.empty() && result.file[0] == nanosecond_pcap >> 24;
	auto field = [&](size_t at) {
		uint32_t value = naive::get32(result.file, at);

		return big ? value : __builtin_bswap32(value);
	};

	if (result.file.empty() || field(0) != nanosecond_pcap)
		return;
	result.link_type = field(20);
	for (size_t at = 24; at < result.file.size(); at += 16 + field(at + 8))
		result.records.push_back({naive::slice(result.file, at + 16, field(at + 8)),
					  field(at + 12) - field(at + 8),
					  field(at) * billion + field(at + 4)});
}

const Scratch &shared_scratch()
{
	static const Scratch scratch;

	return scratch;
}

Converted convert_path(const std::string &input, const SegmentOptions &options,
		       const std::string &output_name)
{
	const std::filesystem::path output = shared_scratch().path / output_name;
	Converted result;

	try {
		result.totals = segment_file(input, output, options);
		result.error = result.totals.error;
	} catch (const Error &error) {
		result.error = error.what();
	}
	result.error.erase(0, input.size() + std::strlen(": "));
	if (exists(output))
		result.file = shared_scratch().read(output_name);
	remove(output);
	read_pcap(result);
	return result;
}

} // namespace

naive::Bytes Blocks::numbers(size_t width, std::initializer_list<uint64_t> values) const
{
	return in_order(big_endian_, width, values);
}

Blocks &Blocks::other(uint32_t type, naive::Bytes body, const Options &options)
{
	for (const auto &[code, value] : options) {
		pad(body);
		body = joined({body, numbers(2, {code, value.size()}), value});
	}
	pad(body);
	if (!options.empty())
		naive::put32(body, 0);
	naive::append(file, joined({numbers(4, {type, body.size() + 12}), body,
				    numbers(4, {body.size() + 12})}));
	return *this;
}

Blocks &Blocks::section(bool big_endian, const Options &options)
{
	big_endian_ = big_endian;
	return other(
		section_block,
		joined({numbers(4, {0x1a2b3c4d}), numbers(2, {1, 0}), numbers(8, {UINT64_MAX})}),
		options);
}

Blocks &Blocks::interface(uint32_t link_type, const Options &options, uint32_t snap_len)
{
	return other(interface_block, joined({numbers(2, {link_type, 0}), numbers(4, {snap_len})}),
		     options);
}

Blocks &Blocks::packet(uint32_t interface, const Captured &packet, const Options &options,
		       BlockNumber type)
{
	const auto &[bytes, lost, ticks] = packet;

	return other(
		type,
		joined({type == packet_block ? numbers(4, {interface}) : numbers(2, {interface, 0}),
			numbers(4, {ticks >> 32, ticks, bytes.size(), bytes.size() + lost}),
			bytes}),
		options);
}

Blocks &Blocks::simple_packet(const Captured &packet)
{
	return other(simple_block,
		     joined({numbers(4, {packet.bytes.size() + packet.bytes_lost}), packet.bytes}));
}

Scratch::Scratch()
{
	std::string name = std::filesystem::temp_directory_path() / "wirenic-XXXXXX";

	if (!mkdtemp(name.data()))
		throw SystemError("cannot make " + name);
	path = name;
}

Scratch::~Scratch()
{
	std::error_code ignored;

	remove_all(path, ignored);
}

std::string Scratch::write(const std::string &name, naive::View contents) const
{
	remove(path / name);

	File file = open_file(path / name, "w");
	if (!contents.empty() && std::fwrite(contents.data(), contents.size(), 1, file.get()) != 1)
		throw SystemError("cannot write " + name);
	return path / name;
}

naive::Bytes Scratch::read(const std::string &name) const
{
	naive::Bytes contents(file_size(path / name));
	File file = open_file(path / name, "r");

	if (!contents.empty() && std::fread(contents.data(), contents.size(), 1, file.get()) != 1)
		throw SystemError("cannot read " + name);
	return contents;
}

naive::Frames Converted::frames() const
{
	naive::Frames result;

	for (const Captured &record : records)
		result.push_back(record.bytes);
	return result;
}

std::vector<Format> all_formats()
{
	std::vector<Format> formats;

	for (uint32_t link_type : {ethernet, raw, cooked, cooked2, loopback, ppp, cisco, nflog})
		for (int bits = 0; bits < 8; bits++)
			formats.push_back(
				{link_type, (bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0});
	return formats;
}

naive::Bytes relinked(const naive::Bytes &frame, const Format &format)
{
	const naive::Bytes source = naive::slice(frame, 6, 6), type = naive::slice(frame, 12, 2);
	naive::Bytes packet = naive::slice(frame, 14);
	const bool big = format.big_endian, ipv6 = type[0] == 0x86;

	switch (format.link_type) {
	case raw:
		return packet;
	case cooked:
		return joined({{0, 4, 0, 1, 0, 6}, source, {0, 0}, type, packet});
	case cooked2:
		return joined({type, {0, 0, 0, 0, 0, 2, 0, 1, 4, 6}, source, {0, 0}, packet});
	case loopback:
		return joined({in_order(big, 4, {ipv6 ? 30U : 2U}), packet});
	case ppp:
		return joined({ipv6 ? naive::Bytes{0x57} : naive::Bytes{0xff, 3, 0, 0x21}, packet});
	case cisco:
		return joined({{0x0f, 0}, type, packet});
	case nflog:
		// An empty prefix, and the packet.
		return joined({in_order(false, 4, {ipv6 ? 10U : 2U}),
			       in_order(big, 2, {5, 10, 0, 0, packet.size() + 4, 9}), packet});
	default:
		return frame;
	}
}

naive::Bytes capture_file(const std::vector<Captured> &records, const Format &format)
{
	return format.pcapng ? pcapng_file(records, format) : pcap_file(records, format);
}

naive::Bytes packed(naive::View bytes, std::string_view suffix)
{
	naive::Bytes result(LZ4F_compressFrameBound(bytes.size(), nullptr) + 1000);
	z_stream gzip = {};

	if (suffix == ".zst") {
		result.resize(
			ZSTD_compress(result.data(), result.size(), bytes.data(), bytes.size(), 3));
	} else if (suffix == ".lz4") {
		LZ4F_preferences_t as_its_command = {};

		as_its_command.frameInfo.blockSizeID = LZ4F_max4MB;
		result.resize(LZ4F_compressFrame(result.data(), result.size(), bytes.data(),
						 bytes.size(), &as_its_command));
	} else {
		deflateInit2(&gzip, 6, Z_DEFLATED, gzip_bits, 8, Z_DEFAULT_STRATEGY);
		gzip.next_in = bytes.data();
		gzip.avail_in = bytes.size();
		gzip.next_out = result.data();
		gzip.avail_out = result.size();
		deflate(&gzip, Z_FINISH);
		result.resize(gzip.total_out);
		deflateEnd(&gzip);
	}
	return result;
}

// Nothing unless it is one whole member or frame.
naive::Bytes unpacked(naive::View bytes, std::string_view suffix)
{
	naive::Bytes result(2 << 20);
	size_t len = result.size(), taken = bytes.size();
	bool whole;

	if (suffix == ".zst") {
		len = ZSTD_decompress(result.data(), len, bytes.data(), taken);
		whole = !ZSTD_isError(len) &&
			ZSTD_findFrameCompressedSize(bytes.data(), taken) == taken;
	} else if (suffix == ".lz4") {
		LZ4F_dctx *context = nullptr;

		LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
		whole = !LZ4F_decompress(context, result.data(), &len, bytes.data(), &taken,
					 nullptr);
		LZ4F_freeDecompressionContext(context);
	} else {
		z_stream gzip = {};

		inflateInit2(&gzip, gzip_bits);
		gzip.next_in = bytes.data();
		gzip.avail_in = taken;
		gzip.next_out = result.data();
		gzip.avail_out = len;
		whole = inflate(&gzip, Z_FINISH) == Z_STREAM_END;
		len = gzip.total_out;
		taken = gzip.total_in;
		inflateEnd(&gzip);
	}
	result.resize(whole && taken == bytes.size() ? len : 0);
	return result;
}

Converted convert(naive::View file, const SegmentOptions &options, const std::string &output_name)
{
	return convert_path(shared_scratch().write("in", file), options, output_name);
}

Converted convert_piped(naive::View file, const SegmentOptions &options)
{
	int ends[2];

	if (pipe(ends))
		throw SystemError("cannot make a pipe");

	const Fd reading(ends[0]);
	if (write(Fd(ends[1]), file.data(), file.size()) != std::ssize(file))
		throw SystemError("cannot fill a pipe");
	return convert_path("/dev/fd/" + std::to_string(reading), options, "out");
}

} // namespace wirenic::test
