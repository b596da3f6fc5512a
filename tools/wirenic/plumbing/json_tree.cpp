// SPDX-License-Identifier: GPL-2.0
#include "json_tree.hpp"

#include <set>

// Streams would add their start-up time to each run of ip, which loads this with the plugin.
#define JSON_NO_IO
#include <nlohmann/json.hpp>

#include "text_file.hpp"

namespace wirenic {
namespace {

using Json = nlohmann::json;
using enum JsonNode::Type;

constexpr size_t deepest = 16;

// The parser tells its position only with an error, so this watches what it reads.
struct LineCounter {
	using iterator_category = std::input_iterator_tag;
	using value_type = char;
	using difference_type = ptrdiff_t;
	using pointer = const char *;
	using reference = const char &;

	reference operator*() const { return *next; }
	bool operator==(const LineCounter &other) const { return next == other.next; }
	LineCounter &operator++()
	{
		// A number ends only with the next character, which may be the end of its line.
		if (*next == '\n')
			line++;
		else
			*last_line = line;
		next++;
		return *this;
	}

	const char *next;
	size_t *last_line = nullptr;
	size_t line = 1;
};

class Builder : public nlohmann::json_sax<Json> {
public:
	JsonNode build(std::string_view text)
	{
		Json::sax_parse(LineCounter{text.data(), &line_},
				LineCounter{text.data() + text.size()}, this,
				Json::input_format_t::json, true, true);
		return std::move(open_.front().node.children.at(0));
	}

	bool null() override { return add(Null, "null"); }
	bool boolean(bool value) override { return add(Boolean, value ? "true" : "false"); }
	bool number_integer(int64_t value) override { return add(Number, std::to_string(value)); }
	bool number_unsigned(uint64_t value) override { return add(Number, std::to_string(value)); }
	bool string(std::string &text) override { return add(String, text); }
	bool binary(binary_t &) override { return false; }
	bool start_object(size_t) override { return open(Object); }
	bool start_array(size_t) override { return open(Array); }
	bool end_object() override { return close(); }
	bool end_array() override { return close(); }

	// Some programs write every number with a point.
	bool number_float(double value, const std::string &text) override
	{
		bool whole = value >= 0 && value <= UINT32_MAX && value == std::floor(value);

		return whole ? number_unsigned(static_cast<uint64_t>(value)) : add(Number, text);
	}

	bool key(std::string &name) override
	{
		if (!open_.back().names.insert(name).second)
			throw TextError(line_, excerpt(name) + " is given twice");
		name_ = name;
		return true;
	}

	bool parse_error(size_t, const std::string &, const Json::exception &error) override
	{
		std::string_view what = error.what();
		size_t dash = what.find(" - ");

		what.remove_prefix(dash == what.npos ? what.find(' ') + 1 : dash + 3);
		throw TextError(line_, "not valid JSON: " + printable(what.substr(0, 160)));
	}

private:
	struct Container {
		JsonNode node;
		std::set<std::string> names;
	};

	JsonNode make(JsonNode::Type type, const std::string &text)
	{
		return {type, line_, std::exchange(name_, {}), text, {}};
	}

	bool add(JsonNode::Type type, const std::string &text)
	{
		open_.back().node.children.push_back(make(type, text));
		return true;
	}

	bool open(JsonNode::Type type)
	{
		if (open_.size() > deepest)
			throw TextError(line_, "more than " + std::to_string(deepest) +
						       " levels of brackets");
		open_.push_back({make(type, type == Array ? "[...]" : "{...}"), {}});
		return true;
	}

	bool close()
	{
		JsonNode node = std::move(open_.back().node);

		open_.pop_back();
		open_.back().node.children.push_back(std::move(node));
		return true;
	}

	size_t line_ = 1;
	std::string name_;
	std::vector<Container> open_{1};
};

} // namespace

const JsonNode *JsonNode::member(std::string_view wanted) const
{
	for (const JsonNode &child : children)
		if (child.name == wanted)
			return &child;
	return nullptr;
}

JsonNode parse_json(std::string_view text)
{
	return Builder().build(text);
}

std::string json_string(const std::string &text)
{
	return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace wirenic
