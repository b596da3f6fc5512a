// SPDX-License-Identifier: GPL-2.0
#include "json_format.hpp"

#include <nlohmann/json.hpp>

namespace wirenic {
namespace {

using Json = nlohmann::json;

// The name of a link need not be UTF-8.
std::string string_json(const std::string &text)
{
	return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string member(const std::string &name, const std::string &value)
{
	return string_json(name) + ": " + value;
}

// A line for each item, so that two profiles compare well with diff.
std::string block(char open, const Words &items, char close)
{
	return open + (items.empty() ? "" : "\n" + prefixed(join(items, ",\n"), "  ")) + close;
}

std::string value_json(const Key &key, uint32_t value)
{
	if (key.kind == Key::Kind::Switch)
		return value ? "true" : "false";
	return key.kind == Key::Kind::Choice ? string_json(key.format(value)) : key.format(value);
}

std::string values_json(const ProfileFile &profile, bool offloads)
{
	Words members;

	for (auto [key, value] : profile.values) {
		std::string text = value_json(*key, value);

		if (auto origin = profile.origins.find(key); origin != profile.origins.end()) {
			const char *name = origin_names.at(static_cast<size_t>(origin->second));

			text = "{" + member("value", text) + ", " +
			       member("origin", string_json(name)) + "}";
		}
		if (offloads == (key->offload != 0))
			members.push_back(member(key->name, text));
	}
	return block('{', members, '}');
}

} // namespace

std::string profile_json(const ProfileFile &profile)
{
	Words lacking;

	for (const std::string &item : profile.not_imitated)
		lacking.push_back(string_json(item));

	Words members{
		member("format_version", std::to_string(profile_format_version)),
		member("name", string_json(profile.name)),
		member("summary", string_json(profile.summary)),
		member("source", string_json(profile.source)),
		member("settings", values_json(profile, false)),
		member("offloads", values_json(profile, true)),
		member("not_imitated", block('[', lacking, ']')),
	};
	return block('{', members, '}') + "\n";
}

} // namespace wirenic
