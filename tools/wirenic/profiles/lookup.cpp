// SPDX-License-Identifier: GPL-2.0
#include "lookup.hpp"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <set>

#include "ethtool_text.hpp"
#include "json_format.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// Their lines stay, empty, so that the others keep their numbers.
std::string without_fences(std::string_view text)
{
	std::string result;

	while (!text.empty()) {
		std::string_view line = text.substr(0, text.find('\n'));
		Words words = split(line);
		bool is_fence = words.size() == 1 &&
				(words[0].starts_with("```") || words[0].starts_with("~~~"));

		result.append(is_fence ? "" : line).push_back('\n');
		text.remove_prefix(std::min(line.size() + 1, text.size()));
	}
	return result;
}

// A prompt may start with a bracket too, and Jira's "{code}" with a brace.
bool is_json(std::string_view text)
{
	std::string start = join(split(text.substr(0, 4096)), "");

	return std::ranges::any_of(std::array{"{\"", "{'", "{}", "{/", "[{", "[]", "/*", "//"},
				   [&](const char *sign) { return start.starts_with(sign); }) ||
	       text.find("format_version") != text.npos;
}

std::string variable(const char *name, const std::string &fallback)
{
	const char *value = std::getenv(name);

	return value && *value ? value : fallback;
}

Words profile_directories()
{
	Words directories = split(variable("XDG_CONFIG_DIRS", "/etc/xdg"), ":");

	directories.insert(directories.begin(),
			   variable("XDG_CONFIG_HOME", variable("HOME", "") + "/.config"));
	directories.emplace_back("/etc");
	for (std::string &directory : directories)
		directory += "/wirenic/profiles/";
	return directories;
}

bool is_file(const std::string &path)
{
	struct stat status {};

	return !stat(path.c_str(), &status) && !S_ISDIR(status.st_mode);
}

std::set<std::string> entries_of(const std::string &path)
{
	std::set<std::string> names;

	if (DIR *directory = opendir(path.c_str())) {
		while (const dirent *entry = readdir(directory))
			names.insert(entry->d_name);
		closedir(directory);
	}
	return names;
}

bool is_built_in(const std::string &word)
{
	return std::ranges::count(all_profiles(), word, &Profile::name);
}

std::string path_of(const std::string &word)
{
	if (word == "-" || word.find('/') != word.npos || is_file(word))
		return word;

	Words names = profile_names();
	for (const auto &[name, path] : installed_profiles()) {
		if (name == word || path.ends_with("/" + word))
			return path;
		names.push_back(name);
	}
	throw UsageError("profile: '" + word + "' is not valid" +
			 suggestion(word, names, ": use " + join(names, ", ") + " or a file"));
}

// What the link will show, cut between two characters to fit.
std::string label_for(const std::string &word)
{
	std::string label = word == "-" ? "stdin" : printable(word.substr(word.rfind('/') + 1));
	size_t len = std::min<size_t>(label.size(), WIRENIC_PROFILE_LEN - 1);

	while (len && (label[len] & 0xc0) == 0x80)
		len--;
	return label.substr(0, len);
}

// Old kernels lack a few of the names, but not most.
bool is_mostly_assumed(const ProfileFile &profile)
{
	auto assumed = [](const auto &entry) {
		return entry.first->offload && entry.second == Origin::Assumed;
	};

	return std::ranges::count_if(profile.origins, assumed) > WIRENIC_OFFLOAD_COUNT / 2;
}

} // namespace

ProfileFile parse_profile(std::string_view bytes)
{
	std::string text = without_fences(decoded(bytes));

	if (text.find_first_not_of(" \t\n") == text.npos)
		throw TextError(0, "it is empty");
	return is_json(text) ? parse_profile_json(text) : parse_ethtool_text(text);
}

std::map<std::string, std::string> installed_profiles()
{
	std::map<std::string, std::string> paths;

	for (const std::string &directory : profile_directories()) {
		for (const std::string &file : entries_of(directory)) {
			bool has_suffix = file.ends_with(".json") || file.ends_with(".txt");
			std::string name = has_suffix ? file.substr(0, file.rfind('.')) : file;

			if (!file.starts_with('.') && !file.ends_with('~') &&
			    is_file(directory + file))
				paths.try_emplace(is_built_in(name) ? file : name,
						  directory + file);
		}
	}
	return paths;
}

ProfileFile find_profile(const std::string &word)
{
	if (is_built_in(word)) {
		const Profile &profile = profile_named(word);
		std::string source = profile.source;

		if (!source.empty())
			source += std::string(" in Linux ") + profile.kernel;
		return {.name = profile.name,
			.summary = profile.summary,
			.source = source,
			.values = profile.values(),
			.origins = {},
			.not_imitated = profile.not_imitated};
	}

	std::string path = path_of(word);
	try {
		ProfileFile profile = parse_profile(read_small_file(path, max_profile_bytes));

		if (profile.name.empty())
			profile.name = label_for(word);
		return profile;
	} catch (const TextError &error) {
		throw Error((path == "-" ? "standard input" : path) +
			    (error.line ? ":" + std::to_string(error.line) : "") + ": " +
			    error.what());
	}
}

Values profile_to_apply(const std::string &word)
{
	ProfileFile profile = find_profile(word);

	if (!is_built_in(word) && !profile.not_imitated.empty())
		note("wirenic: " + word + ": not imitated: " + join(profile.not_imitated, "; "));
	if (is_mostly_assumed(profile))
		note("wirenic: " + word +
		     ": most offloads are not listed, and are taken to be off");
	return profile.values;
}

Settings parse_settings(const Words &words)
{
	std::optional<std::string> profile;
	Words others;

	for (size_t i = 0; i < words.size(); i++) {
		if (i % 2 || words[i] != "profile") {
			others.push_back(words[i]);
			continue;
		}
		if (++i == words.size())
			throw UsageError("profile needs a value: " + join(profile_names(), ", ") +
					 " or a file");
		// The last one counts, but a wrong one is refused wherever it stands.
		if (profile)
			find_profile(*profile);
		profile = words[i];
	}

	Values values = parse_values(others);
	if (!profile)
		return {values, ""};

	Values own = profile_to_apply(*profile);
	values = overlaid(own, values);
	return {values, differences(own, values).empty() ? label_for(*profile) : "",
		label_for(*profile)};
}

} // namespace wirenic
