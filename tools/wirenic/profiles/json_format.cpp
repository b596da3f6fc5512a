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

// A bare value, unless it has an origin.
std::string entry_json(const ProfileFile &profile, const Key &key, Value value)
{
	auto origin = profile.origins.find(&key);
	auto read = profile.members_read.find(&key);

	if (origin == profile.origins.end())
		return value_json(key, value);

	Words parts{
		member("value", value_json(key, value)),
		member("origin", json_string(origin_names.at(static_cast<size_t>(origin->second)))),
	};
	if (read != profile.members_read.end())
		parts.push_back(member("members_read", value_json(key, read->second)));
	return "{" + join(parts, ", ") + "}";
}

std::string values_json(const ProfileFile &profile, bool offloads)
{
	Words members;

	for (auto [key, value] : profile.values) {
		if (offloads == (key->offload != 0))
			members.push_back(member(key->name, entry_json(profile, *key, value)));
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

uint32_t read_version(const JsonNode &root)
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
	return version;
}

// The version of the format that first had the key. The defaults of the later keys are what
// wirenic did before it had them, so an older file keeps its meaning.
uint32_t first_version(const Key &key)
{
	constexpr uint64_t later_offloads = WIRENIC_OFFLOAD(NTUPLE) |
					    WIRENIC_OFFLOAD(RX_UDP_TUNNEL_PORT) |
					    WIRENIC_OFFLOAD(HIGHDMA);

	return key.is_quirk || key.offload & later_offloads ? 2 : 1;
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

Values parse_on_line(const std::string &name, const std::string &word, size_t line)
{
	try {
		return parse_values({printable(name), printable(word)});
	} catch (const UsageError &error) {
		throw TextError(line, error.what());
	}
}

// An array of names, or a string of them with commas.
Value read_set(const Key &set, const JsonNode &node)
{
	Value value = 0;

	for (const JsonNode &item : node.type == Array ? node.children : std::vector{node}) {
		if (item.type != String)
			throw TextError(item.line, set.name + (": " + excerpt(item.text)) +
							   " is not valid: use an array of names");
		value |= parse_on_line(set.name, join(split(item.text, ", "), ","), item.line)
				 .at(&set);
	}
	return value;
}

Values read_value(const std::string &name, const JsonNode &node)
{
	std::string word = node.text == "true" ? "on" : node.text == "false" ? "off" : node.text;

	if (auto keys = find_keys(name); !keys.empty() && keys.front()->kind == Key::Kind::Set)
		return {{keys.front(), read_set(*keys.front(), node)}};
	return parse_on_line(name, word, node.line);
}

void check_key(const Key &key, const JsonNode &node, uint32_t version)
{
	if (!key.in_profiles && !key.offload)
		throw TextError(node.line,
				node.name + " is not a NIC's property: give it after the profile");
	if (version < first_version(key))
		throw TextError(node.line, node.name + " is not in version " +
						   std::to_string(version) +
						   " of the format: use " +
						   member("format_version",
							  std::to_string(first_version(key))));
}

void read_origins(const Key &key, const JsonNode &node, ProfileFile &profile)
{
	const JsonNode *origin = node.member("origin"), *members = node.member("members_read");

	if (origin)
		profile.origins[&key] = read_origin(*origin);
	if (!members)
		return;
	if (!origin || key.kind != Key::Kind::Set)
		throw TextError(members->line, "members_read is only for a set that has an origin");
	if (Value read = read_set(key, *members))
		profile.members_read[&key] = read;
}

// Each is a bare value, or an object that also gives its origin.
void read_values(const JsonNode &section, uint32_t version, ProfileFile &profile, Values &given)
{
	for (const JsonNode &node : expect(section, Object, "an object").children) {
		const JsonNode *value = node.type == Object ? node.member("value") : &node;

		if (node.type == Object)
			refuse_other_members(node, {"value", "origin", "members_read"});
		if (!value)
			throw TextError(node.line, printable(node.name) + " has no \"value\"");
		for (auto [key, number] : read_value(node.name, *value)) {
			check_key(*key, node, version);
			if (given.try_emplace(key, number).first->second != number)
				throw TextError(node.line,
						key->name + std::string(" has two values"));
			profile.values[key] = number;
			read_origins(*key, node, profile);
		}
	}
}

ProfileFile read_profile(const JsonNode &root)
{
	const uint32_t version = read_version(root);
	ProfileFile profile;
	Values given;

	refuse_other_members(root, {"format_version", "name", "summary", "source", "settings",
				    "offloads", "not_imitated"});
	profile.name = read_text(root.member("name"));
	profile.summary = read_text(root.member("summary"));
	profile.source = read_text(root.member("source"));
	for (const char *name : {"settings", "offloads"})
		if (const JsonNode *section = root.member(name))
			read_values(*section, version, profile, given);
	if (const JsonNode *list = root.member("not_imitated"))
		for (const JsonNode &item : expect(*list, Array, "an array").children)
			profile.not_imitated.push_back(read_text(&item));
	return profile;
}

std::optional<bool> read_flag(const JsonNode *node)
{
	if (!node || node->type == Null)
		return std::nullopt;
	return expect(*node, Boolean, "true or false").text == "true";
}

// As "ethtool --json -k" prints them. It has null for what it could not ask.
ProfileFile read_features(const JsonNode &root)
{
	FeatureList features;

	features.name_device(read_text(root.member("ifname")), root.line);
	for (const JsonNode &node : root.children) {
		std::optional<bool> active = read_flag(node.member("active"));

		if (!active)
			continue;
		features.add(printable(node.name), *active, node.line);
		if (read_flag(node.member("fixed")) == true)
			features.fix(printable(node.name));
	}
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
