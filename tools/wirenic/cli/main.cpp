// SPDX-License-Identifier: GPL-2.0
// The command line.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "json.hpp"
#include "show.hpp"
#include "tools/wirenic/capture/capture.hpp"
#include "tools/wirenic/capture/segment.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {
namespace {

enum ExitStatus { success, failure, bad_usage };

struct Arguments {
	std::string name;
	Words words;
	bool json = false;
	CaptureOptions capture;
	SweepOptions sweep;
	SegmentOptions segment;
	std::string output;
	ExitStatus status = success;
};

// CLI11's own numbers take "010" for 8, and its errors do not give the range.
template <typename T>
void add_number(CLI::App &command, const std::string &names, T &result, uint32_t min, uint32_t max,
		const std::string &help)
{
	auto parse = [&result, name = names.substr(names.find("--")), min,
		      max](const std::string &text) {
		result = Key{.name = name.c_str(),
			     .attribute = 0,
			     .kind = Key::Kind::Number,
			     .min = min,
			     .max = max}
				 .parse(text);
	};

	command.add_option_function<std::string>(names, parse, help)->type_name("N");
}

void define_add(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand("add", "Create a pair of links, or an uplink");

	command->add_option("NAME", args.name, "The new link")->required();
	command->add_option("SETTINGS", args.words,
			    "peer NAME, netns NS (the peer's), link LOWER, and settings");
	command->footer(keys_text);
	command->callback([&] { add_link(parse_new_link(args.name, args.words)); });
}

void define_set(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand("set", "Change the settings of one end");

	command->add_option("DEV", args.name, "A link, or NETNS/LINK")->required();
	command->add_option("SETTINGS", args.words, "KEY VALUE pairs, applied together")
		->required();
	command->footer(keys_text);
	command->callback([&] {
		Settings settings = parse_settings(args.words);

		Link(args.name).apply(settings);
	});
}

void define_show(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand("show", "Print the settings of links");

	command->add_option("DEV", args.name, "A link, or NETNS/LINK; all links by default");
	command->add_flag("--json", args.json, "Print JSON");
	command->callback([&, command] {
		auto links =
			command->count("DEV") ? std::vector{Link(args.name).state()} : list_links();

		if (args.json)
			return print(links_json(links));
		for (const LinkState &link : links)
			print(link_text(link));
	});
}

void define_profiles(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand("profiles", "List the NIC profiles, or print one");

	command->add_option("NAME", args.name, "A profile");
	command->add_flag("--json", args.json, "Print JSON");
	command->callback([&] {
		if (args.name.empty())
			return print(args.json ? profiles_json(all_profiles()) : profiles_text());

		const Profile &profile = profile_named(args.name);
		print(args.json ? profiles_json({&profile, 1}) : profile_text(profile));
	});
}

void define_capture(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand("capture", "Record the frames on a link's wire");
	CaptureOptions &options = args.capture;

	command->add_option("DEV", options.device, "A link, or NETNS/LINK")->required();
	command->add_option("-w,--write", options.path, "The pcapng file; - for standard output")
		->type_name("FILE")
		->required();
	add_number(*command, "-c,--count", options.count, 1, UINT32_MAX, "Stop after N frames");
	command->callback([&] { capture(options); });
}

void define_sweep(CLI::App &app, Arguments &args)
{
	using enum SweepOptions::Format;
	CLI::App *command = app.add_subcommand(
		"sweep", "Run a command under each profile, and name the settings that break it");
	SweepOptions &options = args.sweep;
	auto add_format = [&](const char *flag, SweepOptions::Format format, const char *help) {
		return command->add_flag_callback(
			flag, [&options, format] { options.format = format; }, help);
	};

	command->add_option("DEV", options.devices,
			    "Links, or NETNS/LINK; by default those that COMMAND creates");
	CLI::Option *profiles = command->add_option("-p,--profiles", options.profiles,
						    "Only these, with commas between")
					->type_name("LIST")
					->delimiter(',')
					->allow_extra_args(false);
	command->add_option_function<std::string>(
		       "--only", [&](const std::string &text) { options.only = text; },
		       "Run once, with these settings")
		->type_name("'KEY VALUE...'")
		->excludes(profiles);
	add_number(*command, "-t,--timeout", options.timeout, 1, UINT32_MAX,
		   "Seconds for each run; " + std::to_string(options.timeout) + " by default");
	CLI::Option *tap = add_format("--tap", Tap, "Print TAP");
	add_format("--json", Json, "Print JSON")->excludes(tap);
	command->add_flag("-v,--verbose", options.verbose, "Show what COMMAND prints");
	command->footer(
		"COMMAND comes last: wirenic sweep [OPTIONS] [DEV...] -- COMMAND [ARGUMENT...]");
	command->callback([&] {
		SweepReport report = sweep(options);

		if (options.format == Json)
			print(sweep_json(report));
		else
			print(prefixed(report.text(), options.format == Tap ? "# " : ""));
		args.status = report.failures() ? failure : success;
	});
}

void define_segment(CLI::App &app, Arguments &args)
{
	CLI::App *command = app.add_subcommand(
		"segment", "Turn a capture from an offloading host into wire frames");
	SegmentOptions &options = args.segment;

	command->add_option("IN", args.name, "A pcap or pcapng file; - for standard input")
		->required();
	command->add_option("OUT", args.output, "The pcap file to write; - for standard output")
		->required();
	add_number(*command, "--mtu", options.mtu, 68, UINT16_MAX,
		   "The wire's MTU; 1500 by default");
	add_number(*command, "--udp-size", options.udp_size, 1, UINT16_MAX,
		   "Cut oversized UDP into datagrams of N bytes, not fragments");
	add_number(*command, "--vxlan-port", options.ports.vxlan[GSO_TUNNEL_PORTS - 1], 1,
		   UINT16_MAX, "A port for VXLAN beside 4789 and 8472");
	add_number(*command, "--geneve-port", options.ports.geneve[GSO_TUNNEL_PORTS - 1], 1,
		   UINT16_MAX, "A port for Geneve beside 6081");
	command->add_flag("--ethernet", options.ethernet,
			  "Give cooked and raw packets an Ethernet header");
	command->callback([&] { note(segment_file(args.name, args.output, options).text()); });
}

// Takes what follows "--" away from CLI11, which would look for subcommands in it.
Words take_command(int &argc, char **argv)
{
	char **end = argv + argc;
	char **dashes = std::find(argv, end, std::string_view("--"));

	if (dashes == end || argv[1] != std::string_view("sweep"))
		return {};
	argc = dashes - argv;
	return {dashes + 1, end};
}

int complain(const std::exception &error, ExitStatus status)
{
	std::fprintf(stderr, "wirenic: %s\n", error.what());
	return status;
}

int run(int argc, char **argv)
{
	CLI::App app("A virtual NIC pair that really does its offloads.", "wirenic");
	Arguments args;

	app.set_version_flag("-V,--version", "wirenic " WIRENIC_VERSION);
	app.require_subcommand(0, 1);
	for (auto define : {define_add, define_set, define_show, define_profiles, define_capture,
			    define_sweep, define_segment})
		define(app, args);

	args.sweep.command = take_command(argc, argv);
	try {
		app.parse(argc, argv);
	} catch (const CLI::Success &request) {
		return app.exit(request);
	} catch (const CLI::ParseError &error) {
		throw UsageError(std::string(error.what()) + "; see --help");
	}
	if (app.get_subcommands().empty()) {
		std::fputs(app.help().c_str(), stderr);
		return bad_usage;
	}
	return args.status;
}

} // namespace
} // namespace wirenic

int main(int argc, char **argv)
{
	using namespace wirenic;

	try {
		return run(argc, argv);
	} catch (const Interrupted &interruption) {
		std::raise(interruption.signal);
		return 128 + interruption.signal;
	} catch (const UsageError &error) {
		return complain(error, bad_usage);
	} catch (const std::exception &error) {
		return complain(error, failure);
	}
}
