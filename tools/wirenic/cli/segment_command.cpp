// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "tools/wirenic/capture/segment.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {

void define_segment(Parser &parser)
{
	Command &command =
		parser.add("segment", "Turn a capture from an offloading host into wire frames");
	auto &options = command.keep<SegmentOptions>();
	auto &input = command.keep<std::string>();
	auto &output = command.keep<std::string>();

	command.argument("IN", input, "A pcap or pcapng file; - for standard input").required();
	command.argument("OUT", output, "The pcap file to write; - for standard output").required();
	command.number("--mtu", options.mtu, 68, UINT16_MAX, "The wire's MTU; 1500 by default");
	command.number("--udp-size", options.udp_size, 1, UINT16_MAX,
		       "Cut oversized UDP into datagrams of N bytes, not fragments");
	command.number("--vxlan-port", options.ports.vxlan[GSO_TUNNEL_PORTS - 1], 1, UINT16_MAX,
		       "A port for VXLAN beside 4789 and 8472");
	command.number("--geneve-port", options.ports.geneve[GSO_TUNNEL_PORTS - 1], 1, UINT16_MAX,
		       "A port for Geneve beside 6081");
	command.flag("--ethernet", options.ethernet,
		     "Give cooked and raw packets an Ethernet header");
	command.action([&] {
		note(segment_file(input, output, options).text());
		return success;
	});
}

} // namespace wirenic
