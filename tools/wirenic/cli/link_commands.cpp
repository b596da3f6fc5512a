// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "json.hpp"
#include "show.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/profiles/key_help.hpp"

namespace wirenic {

void define_add(Parser &parser)
{
	Command &command = parser.add("add", "Create a pair of links, or an uplink");
	auto &name = command.keep<std::string>();
	auto &words = command.keep<Words>();

	command.argument("NAME", name, "The new link").required();
	command.arguments("SETTINGS", words, "KEY VALUE pairs, in any order");
	command.footer([] { return new_link_text() + "\n" + keys_text(); });
	command.action([&] {
		add_link(parse_new_link(name, words));
		return success;
	});
}

void define_set(Parser &parser)
{
	Command &command = parser.add("set", "Change the settings of one end");
	auto &device = command.keep<std::string>();
	auto &words = command.keep<Words>();

	command.argument("DEV", device, "A link, or NETNS/LINK").required();
	command.arguments("SETTINGS", words, "KEY VALUE pairs, applied together").required();
	command.footer(keys_text);
	command.action([&] {
		Settings settings = parse_settings(words);

		Link(device).apply(settings);
		return success;
	});
}

void define_show(Parser &parser)
{
	Command &command = parser.add("show", "Print the settings of links");
	auto &device = command.keep<std::string>();
	auto &json = command.keep<bool>();
	Option one = command.argument("DEV", device, "A link, or NETNS/LINK; all links by default");

	command.flag("--json", json, "Print JSON");
	command.action([&, one] {
		if (!module_is_loaded())
			note("wirenic: the module is not loaded; 'wirenic add' loads it if it is "
			     "installed");

		auto links = one.given() ? std::vector{Link(device).state()} : list_links();

		if (json)
			print(links_json(links));
		else
			for (const LinkState &link : links)
				print(link_text(link));
		return success;
	});
}

} // namespace wirenic
