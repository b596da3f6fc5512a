// SPDX-License-Identifier: GPL-2.0
// Values as JSON has them: sets as lists, switches as booleans and numbers as numbers.
#pragma once

#include "tools/wirenic/plumbing/json.hpp"
#include "values.hpp"

namespace wirenic {

inline Json value_json(const Key &key, Value value)
{
	if (key.kind == Key::Kind::Set)
		return key.members(value);
	if (key.kind == Key::Kind::Choice)
		return key.format(value);
	if (key.kind == Key::Kind::Switch)
		return value != 0;
	return key.number(value);
}

inline Json values_json(const Values &values)
{
	Json object = Json::object();

	for (auto [key, value] : values)
		object[key->name] = value_json(*key, value);
	return object;
}

inline Value parse_value_json(const Key &key, const Json &json)
{
	if (key.kind == Key::Kind::Set)
		return key.parse(json.empty() ? "none" : join(json.get<Words>(), ","));
	if (key.kind == Key::Kind::Choice)
		return key.parse(json.get<std::string>());
	if (key.kind == Key::Kind::Switch)
		return json.get<bool>();
	return json.get<uint32_t>();
}

inline Values parse_values_json(const Json &object)
{
	Values values;

	for (const auto &member : object.items()) {
		const Key &key = key_named(member.key());

		values[&key] = parse_value_json(key, member.value());
	}
	return values;
}

} // namespace wirenic
