// SPDX-License-Identifier: GPL-2.0
// "wirenic sweep", and "wirenic merge" for its shards.
#include <wordexp.h>

#include <algorithm>

#include "commands.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"
#include "tools/wirenic/sweep/json.hpp"
#include "tools/wirenic/sweep/merge.hpp"
#include "tools/wirenic/sweep/sweep.hpp"
#include "tools/wirenic/sweep/worker.hpp"

namespace wirenic {
namespace {

constexpr size_t max_report_bytes = size_t{64} << 20;

void add_formats(Command &command, Format &chosen)
{
	const std::tuple<const char *, Format, const char *> formats[] = {
		{"--tap", Format::Tap, "Print TAP"},
		{"--json", Format::Json, "Print JSON"},
		{"--junit", Format::Junit, "Print JUnit XML"},
		{"--markdown", Format::Markdown, "Print Markdown"}};
	std::vector<Option> earlier;

	for (auto [flag, format, help] : formats) {
		Option option = command.flag(
			flag, [&chosen, format = format] { chosen = format; }, help);

		for (Option other : earlier)
			option.excludes(other);
		earlier.push_back(option);
	}
}

// TAP's plan and results have been printed.
int print_report(const SweepReport &report, Format format)
{
	if (format == Format::Json)
		print(sweep_json(report));
	else if (format == Format::Junit)
		print(report.junit());
	else if (format == Format::Markdown)
		print(report.markdown());
	else
		print(prefixed(report.text(), format == Format::Tap ? "# " : ""));
	if (report.failures())
		return failure;
	return report.passed() ? success : skip_status;
}

Shard parse_shard(const std::string &text)
{
	size_t slash = std::min(text.find('/'), text.size());
	auto index = parse_number(text.substr(0, slash));
	auto count = parse_number(text.substr(std::min(slash + 1, text.size())));

	if (!index || !count || *index < 1 || *index > *count)
		throw UsageError("--shard needs I/N, with I from 1 to N, not " + excerpt(text));
	return {*index, *count};
}

// Quotes work as in a shell, but no command is run.
Words parse_vm_options(const std::string &text)
{
	wordexp_t expanded{};

	if (wordexp(text.c_str(), &expanded, WRDE_NOCMD | WRDE_UNDEF))
		throw UsageError("--vm needs words that a shell would take as they are, not " +
				 excerpt(text));

	Words words(expanded.we_wordv, expanded.we_wordv + expanded.we_wordc);
	wordfree(&expanded);
	if (std::ranges::count(words, "--"))
		throw UsageError("--vm takes options of 'wirenic vm', and no command");
	return words;
}

void add_choice_of_runs(Command &command, SweepOptions &options)
{
	auto take_only = [&](const std::string &text) { options.only = text; };
	auto take_shard = [&](const std::string &text) { options.shard = parse_shard(text); };
	Option profiles = command.list("-p,--profiles", options.profiles,
				       "Only these names or files, with commas between");
	Option quick = command.flag("-q,--quick", options.quick,
				    "Only the few profiles that between them have every behaviour");

	quick.excludes(profiles);
	command.text("--only", "'KEY VALUE...'", take_only, "Run once, with these settings")
		.excludes(profiles)
		.excludes(quick);
	command.text("--shard", "I/N", take_shard, "Only part I of N; see 'wirenic merge'");
	command.number("-r,--repeat", options.repeat, 1, max_repeat,
		       "A profile must pass N runs; for causes that bite only sometimes");
}

void add_ways_to_run(Command &command, SweepOptions &options)
{
	auto take_vm = [&](const std::string &text) { options.vm = parse_vm_options(text); };

	command.number("-t,--timeout", options.timeout, 1, UINT32_MAX,
		       "Seconds for each run; " + std::to_string(options.timeout) + " by default");
	command.flag("--as-veth", options.as_veth,
		     "Give COMMAND a wirenic for each veth it asks for");
	command.number("-j,--jobs", options.jobs, 1, SweepOptions::max_jobs,
		       "Make N runs at a time, in as many guests");
	command.text("--vm", "'OPTION...'", take_vm,
		     "Make the runs in guests, with these options of 'wirenic vm'");
}

std::vector<SweepReport> read_reports(const Words &paths)
{
	std::vector<SweepReport> all;

	for (const std::string &path : paths) {
		std::string bytes = read_small_file(path, max_report_bytes);

		try {
			std::vector<SweepReport> reports = parse_reports(decoded(bytes));

			if (reports.empty())
				throw Error("it is empty, as when that sweep could not run");
			all.insert(all.end(), reports.begin(), reports.end());
		} catch (const Error &error) {
			throw Error((path == "-" ? "standard input" : path) +
				    " is no report of 'sweep --json': " + printable(error.what()));
		}
	}
	return all;
}

} // namespace

void define_sweep(Parser &parser)
{
	Command &command = parser.add(
		"sweep", "Run a command under each profile, and name the settings that break it");
	auto &options = command.keep<SweepOptions>();
	auto &mailbox = command.keep<std::string>();
	auto take_artifacts = [&](const std::string &path) {
		if (path.empty())
			throw UsageError("--artifacts needs a directory");
		options.artifacts = path;
	};

	command.arguments("DEV", options.devices,
			  "Links, or NETNS/LINK; by default those that COMMAND creates");
	command.command_line(options.command);
	add_choice_of_runs(command, options);
	add_ways_to_run(command, options);
	add_formats(command, options.format);
	command.text("--artifacts", "DIR", take_artifacts,
		     "Keep each failing run's output, kernel log, counters and last frames");
	command.flag("-v,--verbose", options.verbose, "Show what COMMAND prints");
	command.text(
		       "--work-for-host", "DIR", [&](const std::string &path) { mailbox = path; },
		       "")
		.hidden();
	command.footer([] {
		return "COMMAND comes last: wirenic sweep [OPTIONS] [DEV...] -- COMMAND "
		       "[ARGUMENT...]";
	});
	command.action([&] {
		if (!mailbox.empty())
			work_for_host(options, mailbox);
		if (options.jobs > 1 && !options.vm)
			options.vm.emplace();
		return print_report(sweep(options), options.format);
	});
}

void define_merge(Parser &parser)
{
	Command &command = parser.add("merge", "Give one verdict for the shards of a sweep");
	auto &paths = command.keep<Words>();
	auto &format = command.keep<Format>();

	command.arguments("FILE", paths, "What 'sweep --json' printed; - for standard input")
		.required();
	add_formats(command, format);
	command.action([&] {
		SweepReport report = merge_shards(read_reports(paths));

		for (size_t i = 0; format == Format::Tap && i < report.runs.size(); i++)
			print(report.tap_result(i));
		return print_report(report, format);
	});
}

} // namespace wirenic
