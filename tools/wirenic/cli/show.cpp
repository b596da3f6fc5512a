// SPDX-License-Identifier: GPL-2.0
#include "show.hpp"

#include "tools/wirenic/plumbing/columns.hpp"

namespace wirenic {
namespace {

std::string values_text(const Values &values)
{
	std::string text;
	Words offloads;

	for (auto [key, value] : worth_showing(values)) {
		if (key->kind == Key::Kind::Set)
			text += wrapped_set(key->name, key->members(value));
		else if (!key->offload)
			text += row(key->name, key->format(value));
		else if (value)
			offloads.emplace_back(key->name);
	}
	return text + wrapped_row("offloads", offloads);
}

} // namespace

std::string link_text(const LinkState &link)
{
	std::string text = link.name + (link.uplink ? ": link " : ": peer ");

	text += link.other_name.empty() ? "if" + std::to_string(link.other_ifindex)
					: link.other_name;
	text += " mtu " + std::to_string(link.mtu);
	if (!link.settings.profile.empty())
		text += " profile " + link.settings.profile;
	text += "\n" + values_text(link.settings.values);

	for (size_t i = 0; i < link.violations.size(); i++)
		if (link.violations[i])
			text += row(violation_names[i], std::to_string(link.violations[i]));
	return text;
}

std::string profiles_text()
{
	std::string text;

	for (const Profile &profile : all_profiles())
		text += row(profile.name, profile.summary).substr(2);
	for (const auto &[name, path] : installed_profiles())
		text += row(name, path).substr(2);
	return text + "\nThe NICs are modelled from their drivers, not measured on hardware.\n";
}

std::string profile_text(const ProfileFile &profile)
{
	std::string text =
		profile.name + (profile.summary.empty() ? "" : ": ") + profile.summary + "\n";
	std::array<Words, origin_names.size()> keys_by_origin;

	if (!profile.source.empty())
		text += row("modelled from", profile.source);
	text += values_text(profile.values);
	for (const std::string &item : profile.not_imitated)
		text += wrapped_row("not imitated", split(item));

	for (auto [key, origin] : profile.origins)
		if (!profile.members_read.contains(key))
			keys_by_origin.at(static_cast<size_t>(origin)).emplace_back(key->name);
	for (size_t i = 0; i < origin_names.size(); i++)
		if (!keys_by_origin[i].empty())
			text += wrapped_row(origin_names[i], keys_by_origin[i]);
	for (auto [key, members] : profile.members_read)
		text += wrapped_row("partly read",
				    split(key->name + (", as to " + join(key->members(members)))));
	return text;
}

} // namespace wirenic
