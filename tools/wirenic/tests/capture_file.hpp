// SPDX-License-Identifier: GPL-2.0
// Capture files in memory, written and read without the command's own code.
#pragma once

#include <filesystem>

#include "gso/tests/reference.hpp"
#include "tools/wirenic/capture/segment.hpp"

#define EXPECT_HAS(text, part) EXPECT_NE((text).find(part), std::string::npos) << (text)

namespace wirenic::test {

enum LinkTypeNumber : uint32_t {
	loopback = 0,
	ethernet = 1,
	ppp = 9,
	raw = 101,
	cisco = 104,
	wireless = 105,
	cooked = 113,
	nflog = 239,
	cooked2 = 276,
};

enum BlockNumber : uint32_t {
	section_block = 0x0a0d0d0a,
	interface_block = 1,
	obsolete_block = 2,
	simple_block = 3,
	names_block = 4,
	packet_block = 6,
	secrets_block = 10,
};

constexpr uint64_t billion = 1'000'000'000;

struct Captured {
	naive::Bytes bytes;
	uint32_t bytes_lost = 0;
	uint64_t time_ns = 1'000'123'456'000;

	bool operator==(const Captured &) const = default;
};

struct Format {
	uint32_t link_type = ethernet;
	bool pcapng = false;
	bool big_endian = false;
	bool nanoseconds = false;
};

struct BlockOption {
	uint16_t code;
	naive::Bytes value;
};

// A pcapng file, block by block.
class Blocks {
public:
	using Options = std::vector<BlockOption>;

	Blocks &section(bool big_endian = false, const Options &options = {});
	Blocks &interface(uint32_t link_type, const Options &options = {}, uint32_t snap_len = 0);
	// Its time_ns is taken for the interface's ticks.
	Blocks &packet(uint32_t interface, const Captured &packet, const Options &options = {},
		       BlockNumber type = packet_block);
	Blocks &simple_packet(const Captured &packet);
	Blocks &other(uint32_t type, naive::Bytes body, const Options &options = {});
	// In the byte order of the section.
	naive::Bytes numbers(size_t width, std::initializer_list<uint64_t> values) const;

	naive::Bytes file;

private:
	bool big_endian_ = false;
};

// A directory that lasts as long as this does.
struct Scratch {
	Scratch();
	~Scratch();

	std::string write(const std::string &name, naive::View contents) const;
	naive::Bytes read(const std::string &name) const;

	std::filesystem::path path;
};

struct Converted {
	SegmentTotals totals;
	std::string error;
	naive::Bytes file;
	// If the file is pcap.
	uint32_t link_type = 0;
	std::vector<Captured> records;

	naive::Frames frames() const;
};

std::vector<Format> all_formats();
// An untagged Ethernet frame as a capture of that format has it.
naive::Bytes relinked(const naive::Bytes &frame, const Format &format);
naive::Bytes capture_file(const std::vector<Captured> &records, const Format &format = {});
// By the libraries' plainest calls. The suffix is ".gz", ".zst" or ".lz4".
naive::Bytes packed(naive::View bytes, std::string_view suffix);
naive::Bytes unpacked(naive::View bytes, std::string_view suffix);

Converted convert(naive::View file, const SegmentOptions &options = {},
		  const std::string &output_name = "out");
// For a file that fits in a pipe's buffer.
Converted convert_piped(naive::View file, const SegmentOptions &options = {});

} // namespace wirenic::test
