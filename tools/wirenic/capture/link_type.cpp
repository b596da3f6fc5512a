// SPDX-License-Identifier: GPL-2.0
#include "link_type.hpp"

#include <net/ethernet.h>
#include <pcap/sll.h>

#include <cstring>

#include "libpcap.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

size_t header_len_of(int dlt)
{
	switch (dlt) {
	case DLT_EN10MB:
		return ETH_HLEN;
	case DLT_LINUX_SLL:
		return SLL_HDR_LEN;
	case DLT_LINUX_SLL2:
		return SLL2_HDR_LEN;
	case DLT_RAW:
	case DLT_IPV4:
	case DLT_IPV6:
		return 0;
	default:
		throw Error(std::string("its link type is ") +
			    libpcap().datalink_val_to_description_or_dlt(dlt) +
			    ", and only Ethernet, Linux cooked and raw IP can be segmented");
	}
}

void take_source(ether_header &header, const uint8_t *address, size_t len)
{
	if (len == ETH_ALEN)
		std::memcpy(header.ether_shost, address, len);
}

} // namespace

LinkType::LinkType(int dlt) : dlt_(dlt), header_len_(header_len_of(dlt)) {}

void LinkType::to_ethernet(Bytes packet, std::vector<uint8_t> &result) const
{
	ether_header header = {{2, 0, 0, 0, 0, 2}, {2, 0, 0, 0, 0, 1}, 0};

	if (dlt_ == DLT_EN10MB) {
		header = gso::load<ether_header>(packet.data());
	} else if (dlt_ == DLT_LINUX_SLL) {
		auto cooked = gso::load<sll_header>(packet.data());

		header.ether_type = cooked.sll_protocol;
		take_source(header, cooked.sll_addr, gso::net16(cooked.sll_halen));
	} else if (dlt_ == DLT_LINUX_SLL2) {
		auto cooked = gso::load<sll2_header>(packet.data());

		header.ether_type = cooked.sll2_protocol;
		take_source(header, cooked.sll2_addr, cooked.sll2_halen);
	} else {
		bool ipv6 = !packet.empty() && packet[0] >> 4 == 6;

		header.ether_type = gso::net16(ipv6 ? ETHERTYPE_IPV6 : ETHERTYPE_IP);
	}

	result.resize(sizeof(header));
	gso::store(result.data(), header);
	result.insert(result.end(), packet.begin() + header_len_, packet.end());
}

} // namespace wirenic
