// SPDX-License-Identifier: GPL-2.0
// What capture files hold, whatever their format.
#pragma once

#include <optional>

#include "link_type.hpp"

namespace wirenic {

// The longest packet that libpcap and Wireshark read back.
constexpr uint32_t usual_snap_len = 262144;
constexpr uint32_t max_record_len = 16 * megabyte;

// Its bytes last until the next one is read.
struct Record {
	enum class Kind { Packet, Interface, Other };

	Kind kind = Kind::Other;
	LinkType link = {};

	// Of a packet.
	Bytes bytes = {};
	uint32_t bytes_lost = 0;
	int64_t seconds = 0;
	uint32_t nanoseconds = 0;

	// From pcapng: the whole block, its byte order, and a packet's options.
	Bytes block = {};
	ByteOrder order = {};
	Bytes options = {};
};

// What is written for a packet.
struct Frame {
	Bytes bytes;
	uint32_t bytes_lost = 0;
	bool is_first = true;
	// Cut or repaired.
	bool is_new = false;

	// A longer link header must not wrap the length that the input claimed.
	uint32_t wire_len() const
	{
		return std::min<uint64_t>(bytes.size() + uint64_t{bytes_lost}, UINT32_MAX);
	}
};

class RecordReader {
public:
	virtual ~RecordReader() = default;
	// Nothing at the end of the file. Throws at damage.
	virtual std::optional<Record> next() = 0;
};

class RecordWriter {
public:
	virtual ~RecordWriter() = default;
	// A record that is no packet.
	virtual void copy(const Record &record) = 0;
	virtual void write(const Record &packet, const Frame &frame) = 0;
};

} // namespace wirenic
