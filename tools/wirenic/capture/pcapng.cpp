// SPDX-License-Identifier: GPL-2.0
#include "pcapng.hpp"

#include "driver/uapi/wirenic.h"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

enum BlockType : uint32_t {
	section_header = 0x0a0d0d0a,
	interface_description = 1,
	interface_statistics = 5,
	enhanced_packet = 6,
};

enum Option : uint16_t {
	opt_endofopt = 0,
	if_name = 2,
	if_tsresol = 9,
	epb_flags = 2,
	isb_osdrop = 7
};

enum Direction : uint32_t { inbound = 1, outbound = 2 };

constexpr uint32_t byte_order_magic = 0x1a2b3c4d;
constexpr uint16_t linktype_ethernet = 1;
constexpr uint8_t nanoseconds = 9;

} // namespace

template <typename T>
void PcapngWriter::put(T value)
{
	body_.append(reinterpret_cast<const char *>(&value), sizeof(value));
}

PcapngWriter::PcapngWriter(FILE *file, const std::string &interface) : file_(file)
{
	put(byte_order_magic);
	put<uint16_t>(1); // version 1.0
	put<uint16_t>(0);
	put<int64_t>(-1); // of unknown length
	end_block(section_header);

	put(linktype_ethernet);
	put<uint16_t>(0);
	put<uint32_t>(WIRENIC_SNAP_LEN);
	put_option(if_name, interface.data(), interface.size());
	put_option(if_tsresol, &nanoseconds, sizeof(nanoseconds));
	end_block(interface_description);
}

void PcapngWriter::write(const CapturedFrame &frame)
{
	Direction direction = frame.outgoing ? outbound : inbound;

	put_interface_and_time(frame.time_ns);
	put<uint32_t>(frame.bytes.size());
	put(frame.wire_len);
	put_padded(frame.bytes.data(), frame.bytes.size());
	put_option(epb_flags, &direction, sizeof(direction));
	end_block(enhanced_packet);
}

void PcapngWriter::write_statistics(uint64_t time_ns, uint64_t missed)
{
	put_interface_and_time(time_ns);
	put_option(isb_osdrop, &missed, sizeof(missed));
	end_block(interface_statistics);
}

void PcapngWriter::flush()
{
	if (std::fflush(file_))
		throw SystemError("cannot write the capture");
}

void PcapngWriter::put_padded(const void *data, size_t len)
{
	body_.append(static_cast<const char *>(data), len);
	body_.append(-len % 4, '\0');
}

void PcapngWriter::put_option(uint16_t code, const void *data, uint16_t len)
{
	put(code);
	put(len);
	put_padded(data, len);
}

void PcapngWriter::put_interface_and_time(uint64_t time_ns)
{
	put<uint32_t>(0);
	put<uint32_t>(time_ns >> 32);
	put<uint32_t>(time_ns);
}

void PcapngWriter::end_block(uint32_t type)
{
	put_option(opt_endofopt, "", 0);

	// A block's length stands both before and after its body.
	const uint32_t head[] = {type, static_cast<uint32_t>(body_.size() + 3 * sizeof(uint32_t))};
	put(head[1]);
	if (std::fwrite(head, sizeof(head), 1, file_) != 1 ||
	    std::fwrite(body_.data(), body_.size(), 1, file_) != 1)
		throw SystemError("cannot write the capture");
	body_.clear();
}

} // namespace wirenic
