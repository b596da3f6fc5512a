// SPDX-License-Identifier: GPL-2.0
#include "recording.hpp"

#include "driver/uapi/wirenic.h"
#include "link_type.hpp"

namespace wirenic {

Recording::Recording(const std::string &path, const Words &interfaces) : file_(path, nullptr)
{
	file_.open();
	block_.begin_section({});
	file_.write(block_.end());
	for (const std::string &name : interfaces) {
		block_.begin_interface(LinkType::ethernet, WIRENIC_SNAP_LEN);
		block_.put_option(pcapng::if_name,
				  {reinterpret_cast<const uint8_t *>(name.data()), name.size()});
		file_.write(block_.end());
	}
}

void Recording::write(const CapturedFrame &frame)
{
	block_.begin_timed(pcapng::enhanced_packet, frame.time_ns, frame.interface);
	block_.put_packet(frame.bytes, frame.wire_len);
	block_.put_number_option(pcapng::epb_flags,
				 frame.outgoing ? pcapng::outbound : pcapng::inbound);
	file_.write_frame(block_.end());
}

void Recording::write_statistics(uint64_t time_ns, uint64_t missed)
{
	block_.begin_timed(pcapng::interface_statistics, time_ns);
	block_.put_number_option(pcapng::isb_osdrop, missed);
	file_.write(block_.end());
}

} // namespace wirenic
