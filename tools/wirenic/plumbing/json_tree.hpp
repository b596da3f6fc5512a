// SPDX-License-Identifier: GPL-2.0
// JSON that remembers its lines, for messages. nlohmann-json parses, and is slow to compile.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wirenic {

struct JsonNode {
	enum class Type { Null, Boolean, Number, String, Array, Object };

	Type type = Type::Null;
	size_t line = 1;
	// Its name, if it is a member of an object.
	std::string name;
	// A string's contents, a number in decimal, "true", "false" or "null".
	std::string text;
	std::vector<JsonNode> children;

	const JsonNode *member(std::string_view wanted) const;
};

// Comments are allowed, and members that repeat are not. Throws TextError.
JsonNode parse_json(std::string_view text);
// In quotes. Bytes that are not UTF-8 are replaced.
std::string json_string(const std::string &text);

} // namespace wirenic
