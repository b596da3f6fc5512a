// SPDX-License-Identifier: GPL-2.0
#include "artifacts.hpp"

#include <algorithm>

#include "report.hpp"
#include "tools/wirenic/capture/recording.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

namespace fs = std::filesystem;

constexpr size_t longest_label = 40;

// CI services and other systems refuse many characters in a name.
std::string folder_label(const Step &step)
{
	std::string label = step.purpose == Step::Purpose::Profile ? step.profile() : step.stage;

	std::ranges::replace_if(
		label, [](unsigned char c) { return !std::isalnum(c) && c != '.'; }, '-');
	return label.substr(0, longest_label);
}

std::string run_text(const Values &values, const Step &step, const Outcome &outcome)
{
	std::string text = "run: [" + step.stage + "] " + step.subject + "\n";

	if (step.purpose != Step::Purpose::Control)
		text += "settings: " + join(settings_for(values)) + "\n";
	return text + prefixed(join(outcome.reasons, "\n"), "failure: ") +
	       prefixed(join(outcome.removed, "\n"), "removed: ") +
	       prefixed(join(outcome.not_removed, "\n"), "not removed: ");
}

std::string counters_text(const Counters &counters)
{
	std::string text;

	for (const auto &[name, value] : counters)
		text += name + ": " + std::to_string(value) + "\n";
	return text;
}

// The namespaces are gone, and their names with them, so only ends of one name get a number.
void write_frames(const fs::path &path, const std::vector<wirenic_kept_frame> &frames)
{
	std::map<std::pair<std::string, uint32_t>, uint32_t> interfaces;
	Words names;

	for (const wirenic_kept_frame &frame : frames) {
		std::string name = frame.name;

		if (!interfaces.try_emplace({name, frame.netns}, names.size()).second)
			continue;
		if (std::ranges::count(names, name))
			name += " in net:[" + std::to_string(frame.netns) + "]";
		names.push_back(name);
	}

	// Some readers refuse a file without an interface.
	Recording recording(path, names.empty() ? Words{"none"} : names);
	for (const wirenic_kept_frame &frame : frames)
		recording.write({.bytes = {frame.bytes, frame.kept},
				 .wire_len = frame.len,
				 .time_ns = frame.time,
				 .outgoing = frame.outgoing != 0,
				 .interface = interfaces.at({frame.name, frame.netns})});
	recording.flush();
}

} // namespace

Artifacts::Artifacts(fs::path directory) : directory_(std::move(directory))
{
	std::error_code error;

	if (fs::create_directories(directory_, error); error)
		throw SystemError("cannot make " + directory_.string(), error.value());
	if (access(directory_.c_str(), W_OK))
		throw SystemError("cannot write in " + directory_.string());
	for (const auto &entry : fs::directory_iterator(directory_))
		if (Words parts = split(entry.path().filename().string(), "-"); !parts.empty())
			number_ = std::max(number_, parse_number(parts[0]).value_or(0));
}

// Other shards may be using the directory too.
fs::path Artifacts::new_folder(const Step &step)
{
	for (;;) {
		char number[16];

		std::snprintf(number, sizeof(number), "%03u-", ++number_);
		if (fs::path folder = directory_ / (number + folder_label(step));
		    fs::create_directory(folder))
			return folder;
	}
}

std::string Artifacts::keep(const Values &values, const Step &step, const Outcome &outcome,
			    const RunRecord &record)
{
	fs::path folder = new_folder(step);

	write_file(folder / "run.txt", run_text(values, step, outcome));
	write_file(folder / "output.txt", record.output);
	write_file(folder / "kernel-log.txt", record.kernel_log);
	if (!record.counters.empty()) {
		write_file(folder / "counters.txt", counters_text(record.counters));
		write_frames(folder / "frames.pcapng", record.frames);
	}
	return folder;
}

std::string Artifacts::take_over(const Step &step, const fs::path &folder)
{
	fs::path ours = new_folder(step);

	fs::copy(folder, ours);
	fs::remove_all(folder);
	return ours;
}

} // namespace wirenic
