// SPDX-License-Identifier: GPL-2.0
// Capture files in memory, written and read without libpcap.
#pragma once

#include "gso/tests/reference.hpp"
#include "tools/wirenic/capture/segment.hpp"

namespace wirenic::test {

enum LinkTypeNumber : uint32_t { ethernet = 1, raw = 101, cooked = 113, cooked2 = 276 };

struct Record {
	naive::Bytes bytes;
	uint32_t bytes_lost = 0;
	uint64_t time_ns = 1'700'000'000'123'456'000;

	bool operator==(const Record &) const = default;
};

struct Format {
	uint32_t link_type = ethernet;
	bool pcapng = false;
	bool big_endian = false;
	bool nanoseconds = false;
};

struct Converted {
	SegmentTotals totals;
	std::string error;
	naive::Bytes file;
	uint32_t link_type = 0;
	std::vector<Record> records;

	naive::Frames frames() const;
};

std::vector<Format> all_formats();
// An untagged Ethernet frame as a capture of that link type has it.
naive::Bytes relinked(const naive::Bytes &frame, uint32_t link_type);
naive::Bytes capture_file(const std::vector<Record> &records, const Format &format = {});
Converted convert(naive::Bytes file, const SegmentOptions &options = {});

} // namespace wirenic::test
