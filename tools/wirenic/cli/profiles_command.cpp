// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "json.hpp"
#include "show.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

// One wrong file must not hide the others.
std::vector<ProfileFile> every_profile()
{
	std::vector<ProfileFile> profiles;

	for (const Profile &profile : all_profiles())
		profiles.push_back(find_profile(profile.name));
	for (const auto &[name, path] : installed_profiles()) {
		try {
			profiles.push_back(find_profile(path));
			profiles.back().name = name;
		} catch (const Error &error) {
			note(std::string("wirenic: ") + error.what());
		}
	}
	return profiles;
}

} // namespace

void define_profiles(Parser &parser)
{
	Command &command = parser.add("profiles", "List the NIC profiles, or print one");
	auto &name = command.keep<std::string>();
	auto &json = command.keep<bool>();

	command.argument("NAME", name, "A profile, or a file");
	command.flag("--json", json, "Print JSON");
	command.action([&] {
		if (json)
			print(profiles_json(name.empty() ? every_profile()
							 : std::vector{find_profile(name)}));
		else
			print(name.empty() ? profiles_text() : profile_text(find_profile(name)));
		return success;
	});
}

} // namespace wirenic
