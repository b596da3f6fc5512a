// SPDX-License-Identifier: GPL-2.0
// For the few files that write JSON. nlohmann-json is slow to compile.
#pragma once

#include <nlohmann/json.hpp>

namespace wirenic {

using Json = nlohmann::ordered_json;

// Names of links and the output of commands need not be UTF-8.
inline std::string dumped(const Json &json)
{
	return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

inline Json text_or_null(const std::string &text)
{
	return text.empty() ? Json() : Json(text);
}

} // namespace wirenic
