// SPDX-License-Identifier: GPL-2.0
#include <sys/utsname.h>

#include "commands.hpp"
#include "tools/wirenic/learn/describe.hpp"
#include "tools/wirenic/learn/infer.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/profiles/json_format.hpp"

namespace wirenic {
namespace {

constexpr uint32_t max_watch_seconds = 86400;

void observe(const Nic &nic, uint32_t seconds, ProfileFile &profile)
{
	const Sightings sightings = watch(nic, seconds);
	uint64_t packets = 0;

	for (const Sighting &sighting : sightings)
		packets += sighting.count;
	infer(sightings, nic.mtu, profile);
	profile.summary += ", watched for " + counted(packets, "packet");

	note(packets ? "saw " + counted(packets, "packet")
		     : "no packet arrived, so nothing was observed");
	if (sightings.size() >= MAX_SHAPES)
		note("only the first " + counted(MAX_SHAPES, "shape") + " were counted");
}

} // namespace

void define_learn(Parser &parser)
{
	Command &command = parser.add("learn", "Print a profile of any NIC");
	auto &device = command.keep<std::string>();
	auto &seconds = command.keep<uint32_t>();

	command.argument("DEV", device, "An Ethernet link of any driver, or NETNS/LINK").required();
	command.number("--watch", seconds, 1, max_watch_seconds,
		       "Also observe what it receives for N seconds");
	command.action([&] {
		const Nic nic = read_nic(device);
		ProfileFile profile = profile_of(nic);

		if (utsname host{}; !uname(&host))
			profile.source += std::string(" in Linux ") + host.release;
		if (!nic.is_up)
			note(device + " is down, and would tell more if it were up");
		if (seconds)
			observe(nic, seconds, profile);
		print(profile_json(profile));
		return success;
	});
}

} // namespace wirenic
