// SPDX-License-Identifier: GPL-2.0
#include "ethtool_text.hpp"

#include <algorithm>

#include "features.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// Indentation, and what mail, Markdown and logs put around a line.
constexpr std::string_view decoration = " >#*-+|`\"'";
constexpr std::string_view name_letters = "abcdefghijklmnopqrstuvwxyz0123456789-_ ";
constexpr size_t longest_name = 48;

// A browser's spaces are not ASCII, a terminal's log has colours, and Markdown escapes brackets.
std::string plain(std::string_view line)
{
	std::string text;

	while (!line.empty()) {
		size_t len = 1;

		if (line.starts_with("\x1b["))
			len = std::min(line.find_first_not_of("0123456789;?", 2), line.size() - 1) +
			      1;
		else if (!line.starts_with("\\[") && !line.starts_with("\\]"))
			text += line.front() > ' ' && line.front() < '\x7f' ? line.front() : ' ';
		line.remove_prefix(len);
	}
	return text;
}

void skip(std::string_view &text, std::string_view characters)
{
	text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

std::string_view take_until(std::string_view &text, std::string_view characters)
{
	std::string_view start = text.substr(0, text.find_first_of(characters));

	text.remove_prefix(start.size());
	return start;
}

std::string lower_case(std::string_view text)
{
	std::string lower(text);

	std::ranges::transform(lower, lower.begin(), tolower);
	return lower;
}

// Returns whether [fixed] was among them. With a line to itself, a remark may be a long line's
// wrapped end.
bool skip_remarks(std::string_view &text)
{
	bool fixed = false;

	for (bool found = true; found;) {
		found = false;
		skip(text, decoration);
		for (std::string_view remark : {"[fixed]", "[requested on]", "[requested off]",
						"[requested", "on]", "off]"}) {
			if (lower_case(text.substr(0, remark.size())) == remark) {
				text.remove_prefix(remark.size());
				fixed |= remark == "[fixed]";
				found = true;
			}
		}
	}
	return fixed;
}

// A prompt, a fence, a complaint of ethtool's, or a mark for lines that were left out.
bool may_interrupt(std::string_view line)
{
	return line.find("ethtool") != line.npos || line.find("snip") != line.npos ||
	       line.starts_with("Cannot get") || line.find_first_not_of(" .[]()<>~=") == line.npos;
}

class Reader {
public:
	ProfileFile read(std::string_view text)
	{
		for (; !text.empty(); line_++) {
			read_line(plain(take_until(text, "\n")));
			text.remove_prefix(!text.empty());
		}
		if (features_.empty())
			throw TextError(
				0, "it is neither a JSON profile nor the output of ethtool -k: "
				   "no line is like 'rx-checksumming: on'");
		return features_.profile();
	}

private:
	// Markdown without a fence joins all the lines into one.
	void read_line(std::string_view line)
	{
		bool has_feature = false;

		take_heading(line);
		for (take_remarks(line); take_feature(line); take_remarks(line))
			has_feature = true;
		if (!line.empty())
			last_feature_.clear();
		if (has_feature) {
			refuse_hidden_feature(line);
		} else if (!features_.empty() && !may_interrupt(line) && !stray_line_) {
			stray_line_ = line_;
			stray_text_ = line;
		}
	}

	void take_remarks(std::string_view &line)
	{
		if (skip_remarks(line) && !last_feature_.empty())
			features_.fix(last_feature_);
	}

	// People add their own remarks after a value, but no feature may get lost in one.
	void refuse_hidden_feature(std::string_view remark)
	{
		for (const std::string &word : split(remark))
			if (word.ends_with(':') &&
			    FeatureList::knows(word.substr(0, word.size() - 1)))
				refuse(line_, remark);
	}

	[[noreturn]] static void refuse(size_t line, std::string_view text)
	{
		throw TextError(line, excerpt(text) + " is among the features, but is not like "
						      "'NAME: on' or 'NAME: off'");
	}

	void take_heading(std::string_view &line)
	{
		for (std::string_view heading : {"Features for ", "Offload parameters for "}) {
			if (size_t start = line.find(heading); start != line.npos) {
				std::string_view rest = line.substr(start + heading.size());
				std::string device(take_until(rest, ": "));

				if (!rest.starts_with(':'))
					continue;
				features_.name_device(device, line_);
				line = rest.substr(1);
			}
		}
	}

	bool take_feature(std::string_view &line)
	{
		std::string_view rest = line;
		std::string_view label = take_until(rest, ":");

		if (label.empty() || label.size() > longest_name ||
		    label.find_first_not_of(name_letters) != label.npos)
			return false;

		// The first versions of ethtool had spaces in their names.
		Words words = split(label);
		std::string name = join(words, "-");
		bool known = FeatureList::knows(name);

		skip(rest, ": *`");
		std::string value = lower_case(take_until(rest, " [*`\"',;"));
		if (value != "on" && value != "off") {
			if (known && words.size() == 1 && name.find('-') != name.npos)
				throw TextError(line_, name + ": " + excerpt(value) +
							       " is not valid: use on or off");
			return false;
		}
		if (!known && words.size() > 1 && words.back() != "offload")
			return false;
		if (stray_line_)
			refuse(stray_line_, stray_text_);
		features_.add(name, value == "on", line_);
		last_feature_ = name;
		line = rest;
		return true;
	}

	FeatureList features_;
	size_t line_ = 1;
	// The feature that a remark belongs to. It is empty once other text has come between.
	std::string last_feature_;
	// The first other text after a feature, which is fine unless more features follow.
	size_t stray_line_ = 0;
	std::string stray_text_;
};

} // namespace

ProfileFile parse_ethtool_text(std::string_view text)
{
	return Reader().read(text);
}

} // namespace wirenic
