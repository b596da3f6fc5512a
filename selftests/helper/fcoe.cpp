// SPDX-License-Identifier: GPL-2.0
// FCoE frames that leave their CRC to the device, as the kernel's initiator sends them.
#include "helper.hpp"

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <unistd.h>

namespace {

// From the destination address to the end of the Fibre Channel header
Bytes headers(const Options &options)
{
	constexpr uint8_t start_of_frame = 0x2e, solicited_data = 0x01, scsi = 0x08;
	Bytes bytes = {0x0e, 0xfc, 0, 0, 0, 0x0b, 0x0e, 0xfc, 0, 0, 0, 0x0a};

	if (options.has("vlan"))
		bytes.insert(bytes.end(), {0x81, 0, 0, uint8_t(options.number("vlan"))});
	bytes.insert(bytes.end(), {ETH_P_FCOE >> 8, ETH_P_FCOE & 0xff});
	bytes.resize(bytes.size() + 13);
	bytes.insert(bytes.end(),
		     {start_of_frame, solicited_data, 0, 0, 0x0b, 0, 0, 0, 0x0a, scsi});
	bytes.resize(bytes.size() + 15);
	return bytes;
}

} // namespace

void send_fcoe(const Options &options, Report &report)
{
	constexpr uint16_t fc_header_len = 24;
	constexpr uint8_t end_of_frame = 0x42;
	const Fd fd = Device(options.text("dev")).packet_socket(0);
	const Bytes start = headers(options);
	const long count = options.number("count", 1);

	set_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1);
	for (long i = 0; i < count; i++) {
		const Bytes payload =
			seeded_bytes(options.number("size") + i * options.number("grow"), i);
		VirtioHeader virtio{};

		virtio.flags = options.has("partial") ? VirtioHeader::needs_csum : 0;
		virtio.csum_start = start.size() - fc_header_len;
		virtio.csum_offset = fc_header_len + payload.size();

		const auto *first = reinterpret_cast<const uint8_t *>(&virtio);
		Bytes packet(first, first + sizeof(virtio));

		packet.insert(packet.end(), start.begin(), start.end());
		packet.insert(packet.end(), payload.begin(), payload.end());
		packet.insert(packet.end(), {0, 0, 0, 0, end_of_frame, 0, 0, 0});
		must(write(fd, packet.data(), packet.size()), "write");
	}
	wait_until_sent(fd);
	report["sent"] = count;
}
