// SPDX-License-Identifier: GPL-2.0
#include "recording.hpp"

#include "driver/uapi/wirenic.h"
#include "link_type.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {

Recording::Recording(FILE *file, const std::string &interface) : file_(file)
{
	block_.begin_section({});
	end_block();
	block_.begin_interface(LinkType::ethernet, WIRENIC_SNAP_LEN);
	block_.put_option(pcapng::if_name,
			  {reinterpret_cast<const uint8_t *>(interface.data()), interface.size()});
	end_block();
}

void Recording::write(const CapturedFrame &frame)
{
	block_.begin_timed(pcapng::enhanced_packet, frame.time_ns);
	block_.put_packet(frame.bytes, frame.wire_len);
	block_.put_number_option(pcapng::epb_flags,
				 frame.outgoing ? pcapng::outbound : pcapng::inbound);
	end_block();
}

void Recording::write_statistics(uint64_t time_ns, uint64_t missed)
{
	block_.begin_timed(pcapng::interface_statistics, time_ns);
	block_.put_number_option(pcapng::isb_osdrop, missed);
	end_block();
}

void Recording::flush()
{
	if (std::fflush(file_))
		throw SystemError("cannot write the capture");
}

void Recording::end_block()
{
	Bytes bytes = block_.end();

	if (std::fwrite(bytes.data(), bytes.size(), 1, file_) != 1)
		throw SystemError("cannot write the capture");
}

} // namespace wirenic
