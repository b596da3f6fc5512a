// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "json.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

using Format = SweepOptions::Format;

int run_sweep(const SweepOptions &options)
{
	SweepReport report = sweep(options);

	if (options.format == Format::Json)
		print(sweep_json(report));
	else if (options.format == Format::Junit)
		print(report.junit());
	else
		print(prefixed(report.text(), options.format == Format::Tap ? "# " : ""));
	return report.failures() ? failure : success;
}

} // namespace

void define_sweep(Parser &parser)
{
	Command &command = parser.add(
		"sweep", "Run a command under each profile, and name the settings that break it");
	auto &options = command.keep<SweepOptions>();
	auto take_only = [&](const std::string &text) { options.only = text; };
	auto add_format = [&](const char *flag, SweepOptions::Format format, const char *help) {
		auto take = [&options, format] { options.format = format; };

		return command.flag(flag, take, help);
	};

	command.arguments("DEV", options.devices,
			  "Links, or NETNS/LINK; by default those that COMMAND creates");
	command.command_line(options.command);
	Option profiles = command.list("-p,--profiles", options.profiles,
				       "Only these names or files, with commas between");
	command.text("--only", "'KEY VALUE...'", take_only, "Run once, with these settings")
		.excludes(profiles);
	command.number("-t,--timeout", options.timeout, 1, UINT32_MAX,
		       "Seconds for each run; " + std::to_string(options.timeout) + " by default");
	command.number("-r,--repeat", options.repeat, 1, max_repeat,
		       "A profile must pass N runs; for causes that bite only sometimes");
	Option tap = add_format("--tap", Format::Tap, "Print TAP");
	Option json = add_format("--json", Format::Json, "Print JSON").excludes(tap);
	add_format("--junit", Format::Junit, "Print JUnit XML").excludes(tap).excludes(json);
	command.flag("--as-veth", options.as_veth,
		     "Give COMMAND a wirenic for each veth it asks for");
	command.flag("-v,--verbose", options.verbose, "Show what COMMAND prints");
	command.footer([] {
		return "COMMAND comes last: wirenic sweep [OPTIONS] [DEV...] -- COMMAND "
		       "[ARGUMENT...]";
	});
	command.action([&] { return run_sweep(options); });
}

} // namespace wirenic
