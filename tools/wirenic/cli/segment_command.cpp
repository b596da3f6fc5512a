// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "commands.hpp"
#include "json.hpp"
#include "tools/wirenic/capture/segment.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/signals.hpp"
#include "tools/wirenic/plumbing/stop_request.hpp"

namespace wirenic {
namespace {

void report(const SegmentTotals &totals, bool json, const std::string &output)
{
	if (!json)
		note(totals.text());
	else if (is_standard_output(output))
		std::fputs(segment_json(totals).c_str(), stderr);
	else
		print(segment_json(totals));
	if (!totals.error.empty())
		throw Error(totals.error);
}

} // namespace

void define_segment(Parser &parser)
{
	Command &command =
		parser.add("segment", "Turn a capture from an offloading host into wire frames");
	auto &options = command.keep<SegmentOptions>();
	auto &input = command.keep<std::string>();
	auto &output = command.keep<std::string>();
	auto &json = command.keep<bool>();

	command.argument("IN", input,
			 "A pcap or pcapng file, which may be compressed; - for standard input")
		.required();
	command.argument(
		       "OUT", output,
		       "pcap, or as its name says: .pcapng, .gz, .zst, .lz4; - for standard output")
		.required();
	command.number("--mtu", options.mtu, 68, UINT16_MAX, "The wire's MTU; 1500 by default");
	command.number("--mss", options.mss, least_mss, UINT16_MAX,
		       "Cut TCP as if every handshake had given this MSS");
	command.number("--udp-size", options.udp_size, 1, UINT16_MAX,
		       "Cut oversized UDP into datagrams of N bytes, not fragments");
	command.number("--vxlan-port", options.ports.vxlan[GSO_TUNNEL_PORTS - 1], 1, UINT16_MAX,
		       "A port for VXLAN beside 4789 and 8472");
	command.number("--geneve-port", options.ports.geneve[GSO_TUNNEL_PORTS - 1], 1, UINT16_MAX,
		       "A port for Geneve beside 6081");
	command.flag("--ethernet", options.ethernet,
		     "Give packets of other link types an Ethernet header");
	command.flag("--pcapng", options.pcapng, "Write pcapng, whatever OUT is called");
	command.flag("--json", json, "Print the summary as JSON");
	command.action([&] {
		const StopRequest stop;

		options.terminal = isatty(STDERR_FILENO) ? stderr : nullptr;
		try {
			report(segment_file(input, output, options), json, output);
		} catch (const Error &error) {
			if (!StopRequest::signal())
				throw;
			// A shell stops its loop after Ctrl-C only if we die of the signal.
			note(std::string("wirenic: ") + error.what());
			throw Interrupted{StopRequest::signal()};
		}
		return success;
	});
}

} // namespace wirenic
