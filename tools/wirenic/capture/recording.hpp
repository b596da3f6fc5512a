// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "output_file.hpp"
#include "pcapng_block.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

struct CapturedFrame {
	Bytes bytes;
	uint32_t wire_len;
	uint64_t time_ns;
	bool outgoing;
	// Its place among the recording's.
	uint32_t interface = 0;
};

// The file of "wirenic capture" or of a sweep: frames of Ethernet interfaces. It is pcapng, because
// pcap has no place for a frame's direction or for the number that were missed.
class Recording {
public:
	Recording(const std::string &path, const Words &interfaces);

	void write(const CapturedFrame &frame);
	void write_statistics(uint64_t time_ns, uint64_t missed);
	void flush() { file_.flush(); }

private:
	OutputFile file_;
	pcapng::BlockBuilder block_;
};

} // namespace wirenic
