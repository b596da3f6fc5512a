// SPDX-License-Identifier: GPL-2.0
// The command line.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "error.hpp"
#include "json.hpp"
#include "show.hpp"

namespace wirenic {
namespace {

enum ExitStatus { success, failure, bad_usage };

struct Arguments {
	std::string name;
	Words words;
	bool json = false;
};

void print(const std::string &text)
{
	if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout))
		throw SystemError("cannot write to standard output");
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
	for (auto define : {define_add, define_set, define_show, define_profiles})
		define(app, args);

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
	return success;
}

} // namespace
} // namespace wirenic

int main(int argc, char **argv)
{
	using namespace wirenic;

	try {
		return run(argc, argv);
	} catch (const UsageError &error) {
		return complain(error, bad_usage);
	} catch (const std::exception &error) {
		return complain(error, failure);
	}
}
