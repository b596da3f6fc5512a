// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "json.hpp"
#include "show.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {

void define_profiles(Parser &parser)
{
	Command &command = parser.add("profiles", "List the NIC profiles, or print one");
	auto &name = command.keep<std::string>();
	auto &json = command.keep<bool>();

	command.argument("NAME", name, "A profile");
	command.flag("--json", json, "Print JSON");
	command.action([&] {
		if (name.empty()) {
			print(json ? profiles_json(all_profiles()) : profiles_text());
			return success;
		}

		const Profile &profile = profile_named(name);
		print(json ? profiles_json({&profile, 1}) : profile_text(profile));
		return success;
	});
}

} // namespace wirenic
