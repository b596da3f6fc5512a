// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "tools/wirenic/capture/capture.hpp"

namespace wirenic {

void define_capture(Parser &parser)
{
	Command &command = parser.add("capture", "Record the frames on a link's wire");
	auto &options = command.keep<CaptureOptions>();
	auto take_path = [&](const std::string &path) { options.path = path; };

	command.argument("DEV", options.device, "A link, or NETNS/LINK").required();
	command.text("-w,--write", "FILE", take_path, "The pcapng file; - for standard output")
		.required();
	command.number("-c,--count", options.count, 1, UINT32_MAX, "Stop after N frames");
	command.action([&] {
		capture(options);
		return success;
	});
}

} // namespace wirenic
