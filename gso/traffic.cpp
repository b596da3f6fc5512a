// SPDX-License-Identifier: GPL-2.0
#include "traffic.h"
#include "headers.hpp"

using namespace gso;

namespace {

constexpr u16 arp_ether_type = 0x0806;
constexpr u8 igmp = 2, first_mld_or_nd = 130, last_mld_or_nd = 137, mld2_report = 143;

bool is_arp(const u8 *frame, u32 len)
{
	const Headers headers(frame, len);

	return headers.result == Walk::not_ip &&
	       get16(frame + headers.link_len - sizeof(u16)) == arp_ether_type;
}

bool is_spanning_tree(const u8 *frame, u32 len)
{
	return len >= eth::len && get16(frame) == 0x0180 && get16(frame + 2) == 0xc200 &&
	       !get16(frame + 4);
}

bool is_housekeeping(const u8 *frame, u32 len, const Headers &headers)
{
	if (is_spanning_tree(frame, len))
		return true;
	if (headers.result == Walk::not_ip)
		return headers.tunnel_payload < len &&
		       is_arp(frame + headers.tunnel_payload, len - headers.tunnel_payload);
	if (headers.result != Walk::ok || headers.inner().fragment)
		return false;

	const Layer &ip = headers.inner();
	if (ip.version == 4 || ip.protocol != proto::icmpv6 || ip.transport >= len)
		return ip.protocol == igmp;

	const u8 type = frame[ip.transport];
	return (type >= first_mld_or_nd && type <= last_mld_or_nd) || type == mld2_report;
}

gso_traffic traffic_of(const u8 *frame, u32 len, const gso_ports &ports)
{
	const Headers headers(frame, len, {.ports = &ports});

	return {.housekeeping = is_housekeeping(frame, len, headers),
		.tunnel = headers.tunnel_payload != 0,
		.vlan = headers.link_len > eth::len,
		.fragment = headers.depth && headers.inner().fragment};
}

} // namespace

gso_traffic gso_traffic_of(const u8 *frame, u32 len, const gso_ports *ports)
{
	const gso_traffic traffic = traffic_of(frame, len, *ports);

	return traffic.tunnel ? traffic : traffic_of(frame, len, usual_ports);
}
