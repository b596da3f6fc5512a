// SPDX-License-Identifier: GPL-2.0
#include "json_format.hpp"

#include <algorithm>

#include "features.hpp"
#include "tools/wirenic/plumbing/json_tree.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

using enum JsonNode::Type;

std::string member(const std::string &name, const std::string &value)
{
	return json_string(name) + ": " + value;
}

// A line for each item, so that two profiles compare well with diff.
std::string block(char open, const Words &items, char close)
{
	return open + (items.empty() ? "" : "\n" + prefixed(join(items, ",\n"), "  ")) + close;
}

std::string value_json(const Key &key, Value value)
{
	if (key.kind == Key::Kind::Set) {
		Words members = key.members(value);

		std::ranges::transform(members, members.begin(), json_string);
		return "[" + join(members, ", ") + "]";
	}
	if (key.kind == Key::Kind::Switch)
		return value ? "true" : "false";
	return key.kind == Key::Kind::Choice ? json_string(key.format(value)) : key.format(value);
}

std::string values_json(const ProfileFile &profile, bool offloads)
{
	Words members;

	for (auto [key, value] : profile.values) {
		std::string text = value_json(*key, value);

		if (auto origin = profile.origins.find(key); origin != profile.origins.end()) {
			const char *name = origin_names.at(static_cast<size_t>(origin->second));

			text = "{" + member("value", text) + ", " +
			       member("origin", json_string(name)) + "}";
		}
		if (offloads == (key->offload != 0))
			members.push_back(member(key->name, text));
	}
	return block('{', members, '}');
}

const JsonNode &expect(const JsonNode &node, JsonNode::Type type, const std::string &description)
{
	if (node.type != type)
		throw TextError(node.line, (node.name.empty() ? "" : printable(node.name) + ": ") +
						   excerpt(node.text) + " is not " + description);
	return node;
}

void refuse_other_members(const JsonNode &object, const Words &known)
{
	for (const JsonNode &node : object.children)
		if (!std::ranges::count(known, node.name))
			throw TextError(node.line,
					"unknown member " + excerpt(node.name) +
						suggestion(node.name, known,
							   ": use " + alternatives(known)));
}

std::string read_text(const JsonNode *node)
{
	return !node || node->type == Null ? "" : printable(expect(*node, String, "a string").text);
}

void check_version(const JsonNode &root)
{
	const JsonNode *node = root.member("format_version");
	std::string ours = std::to_string(profile_format_version);

	if (!node)
		throw TextError(root.line, "a profile needs " + member("format_version", ours));

	uint32_t version = parse_number(node->text).value_or(0);
	if (!version)
		throw TextError(node->line, "format_version: " + excerpt(node->text) +
						    " is not valid: use " + ours);
	if (version > profile_format_version)
		throw TextError(node->line,
				"format_version " + node->text +
					" needs a newer wirenic: this one reads up to " + ours);
}

Origin read_origin(const JsonNode &node)
{
	auto found = std::ranges::find(origin_names, node.text);

	if (found == origin_names.end())
		throw TextError(node.line,
				"origin: " + excerpt(node.text) + " is not valid: use " +
					alternatives({origin_names.begin(), origin_names.end()}));
	return static_cast<Origin>(found - origin_names.begin());
}

Values read_value(const std::string &name, const JsonNode &node)
{
	std::string word = node.text == "true" ? "on" : node.text == "false" ? "off" : node.text;

	if (auto keys = find_keys(name);
	    node.type == Array && !keys.empty() && keys.front()->kind == Key::Kind::Set) {
		Words members;

		for (const JsonNode &item : node.children)
			members.push_back(expect(item, String, "a string").text);
		word = members.empty() ? "none" : join(members, ",");
	}
	try {
		return parse_values({printable(name), printable(word)});
	} catch (const UsageError &error) {
		throw TextError(node.line, error.what());
	}
}

// Each is a bare value, or an object that also gives its origin.
void read_values(const JsonNode &section, ProfileFile &profile, Values &given)
{
	for (const JsonNode &node : expect(section, Object, "an object").children) {
		const JsonNode *value = node.type == Object ? node.member("value") : &node;
		const JsonNode *origin = node.member("origin");

		if (node.type == Object)
			refuse_other_members(node, {"value", "origin"});
		if (!value)
			throw TextError(node.line, printable(node.name) + " has no \"value\"");
		for (auto [key, number] : read_value(node.name, *value)) {
			if (!key->in_profiles && !key->offload)
				throw TextError(node.line, node.name + " is not a NIC's property: "
								       "give it after the profile");
			if (given.try_emplace(key, number).first->second != number)
				throw TextError(node.line,
						key->name + std::string(" has two values"));
			profile.values[key] = number;
			if (origin)
				profile.origins[key] = read_origin(*origin);
		}
	}
}

ProfileFile read_profile(const JsonNode &root)
{
	ProfileFile profile;
	Values given;

	check_version(root);
	refuse_other_members(root, {"format_version", "name", "summary", "source", "settings",
				    "offloads", "not_imitated"});
	profile.name = read_text(root.member("name"));
	profile.summary = read_text(root.member("summary"));
	profile.source = read_text(root.member("source"));
	for (const char *name : {"settings", "offloads"})
		if (const JsonNode *section = root.member(name))
			read_values(*section, profile, given);
	if (const JsonNode *list = root.member("not_imitated"))
		for (const JsonNode &item : expect(*list, Array, "an array").children)
			profile.not_imitated.push_back(read_text(&item));
	return profile;
}

// As "ethtool --json -k" prints them. It has null for what it could not ask.
ProfileFile read_features(const JsonNode &root)
{
	FeatureList features;

	features.name_device(read_text(root.member("ifname")), root.line);
	for (const JsonNode &node : root.children)
		if (const JsonNode *active = node.member("active"); active && active->type != Null)
			features.add(printable(node.name),
				     expect(*active, Boolean, "true or false").text == "true",
				     node.line);
	if (features.empty())
		throw TextError(root.line, "it lists no features: use ethtool --json -k");
	return features.profile();
}

} // namespace

ProfileFile parse_profile_json(std::string_view text)
{
	JsonNode tree = parse_json(text);
	// "wirenic profiles NAME --json" and ethtool both print a list of one.
	bool is_list = tree.type == Array;

	if (is_list && tree.children.size() != 1)
		throw TextError(tree.line, "a list of " + std::to_string(tree.children.size()) +
						   ", where one profile is wanted");

	const JsonNode &root = expect(is_list ? tree.children.front() : tree, Object, "a profile");
	return root.member("ifname") ? read_features(root) : read_profile(root);
}

std::string profile_json(const ProfileFile &profile)
{
	Words lacking;

	for (const std::string &item : profile.not_imitated)
		lacking.push_back(json_string(item));

	Words members{
		member("format_version", std::to_string(profile_format_version)),
		member("name", json_string(profile.name)),
		member("summary", json_string(profile.summary)),
		member("source", json_string(profile.source)),
		member("settings", values_json(profile, false)),
		member("offloads", values_json(profile, true)),
		member("not_imitated", block('[', lacking, ']')),
	};
	return block('{', members, '}') + "\n";
}

} // namespace wirenic
