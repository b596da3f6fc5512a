// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <cstdio>
#include <span>
#include <string>

namespace wirenic {

struct CapturedFrame {
	std::span<const uint8_t> bytes;
	uint32_t wire_len;
	uint64_t time_ns;
	bool outgoing;
};

// Frames of one Ethernet interface. libpcap writes only the older format, which
// has no place for a frame's direction or for the number that were missed.
class PcapngWriter {
public:
	PcapngWriter(FILE *file, const std::string &interface);

	void write(const CapturedFrame &frame);
	void write_statistics(uint64_t time_ns, uint64_t missed);
	void flush();

private:
	template <typename T>
	void put(T value);
	void put_padded(const void *data, size_t len);
	void put_option(uint16_t code, const void *data, uint16_t len);
	void put_interface_and_time(uint64_t time_ns);
	void end_block(uint32_t type);

	FILE *file_;
	std::string body_;
};

} // namespace wirenic
