// SPDX-License-Identifier: GPL-2.0
// Recognizes the messages of PTP and NTP, for a NIC that timestamps only those.
#include "headers.hpp"

using namespace gso;

namespace {

constexpr u16 ptp_ether_type = 0x88f7, ptp_event_port = 319, ntp_port = 123;

// Offsets in a PTP message, whose header has at least this length in both versions
constexpr u32 message_type = 0, version = 1, v1_control = 32, header_len = 34;

// Types 2 and 3 are the request and the response for a peer's delay. Higher ones are not events.
gso_time_class v2_class(const u8 *message, gso_time_class sync)
{
	const u32 type = message[message_type] & 0xf;

	if ((message[version] & 0xf) != 2 || type > 3)
		return GSO_TIME_OTHER;
	return gso_time_class(sync + min(type, 2U));
}

gso_time_class udp_class(const u8 *udp_header, u32 avail)
{
	const u8 *message = udp_header + udp::len;

	if (get16(udp_header + udp::destination) == ntp_port || get16(udp_header) == ntp_port)
		return GSO_TIME_NTP;
	if (get16(udp_header + udp::destination) != ptp_event_port || avail < udp::len + header_len)
		return GSO_TIME_OTHER;
	if ((message[version] & 0xf) != 1)
		return v2_class(message, GSO_TIME_V2_L4_SYNC);
	if (message[v1_control] > 1)
		return GSO_TIME_OTHER;
	return message[v1_control] ? GSO_TIME_V1_DELAY_REQ : GSO_TIME_V1_SYNC;
}

} // namespace

gso_time_class gso_time_class_of(const u8 *frame, u32 avail)
{
	const Headers headers(frame, avail);

	if (headers.result == Walk::not_ip) {
		if (avail < headers.link_len + header_len ||
		    get16(frame + headers.link_len - sizeof(u16)) != ptp_ether_type)
			return GSO_TIME_OTHER;
		return v2_class(frame + headers.link_len, GSO_TIME_V2_L2_SYNC);
	}
	if (!headers.payload || headers.outer().protocol != proto::udp || headers.outer().fragment)
		return GSO_TIME_OTHER;
	return udp_class(frame + headers.outer().transport, avail - headers.outer().transport);
}
