// SPDX-License-Identifier: GPL-2.0
#include "check.hpp"

#include "probes.hpp"
#include "tools/wirenic/links/as_veth.hpp"
#include "tools/wirenic/links/template.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/foreground.hpp"
#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

constexpr int status_of_signals = 128;

void noting_errors(CheckReport &report, const std::function<void()> &action)
{
	try {
		action();
	} catch (const UsageError &) {
		throw;
	} catch (const Error &error) {
		if (report.error.empty())
			report.error = error.what();
	} catch (const Interrupted &interruption) {
		report.signal = interruption.signal;
		report.command_status = status_of_signals + interruption.signal;
	}
}

void collect(CheckReport &report, Probes &probes)
{
	Observations seen = probes.stop();

	report.totals = seen.totals;
	report.faults = faults_in(seen.findings);
	for (Fault &fault : report.faults)
		if (fault.netns)
			fault.netns_name = describe_netns(fault.netns);
}

Settings settings_for_check(const Words &words)
{
	Settings settings = parse_settings(words);

	settings.values = overlaid(parse_values(split(revealing_settings)), settings.values);
	return settings;
}

void run_checked(CheckReport &report, const CheckOptions &options)
{
	Settings settings = settings_for_check(options.settings);
	// First, so that no signal cuts the putting back short.
	Signals signals;
	LinkTemplate new_links;
	std::optional<AsVeth> as_veth;

	// Nothing is changed until the probes are in place.
	report = check_during([&] {
		new_links.set(settings);
		if (options.as_veth)
			as_veth.emplace();
		return run_in_foreground(options.command, signals,
					 options.json ? STDERR_FILENO : STDOUT_FILENO);
	});
	if (as_veth)
		as_veth->finish();
}

} // namespace

CheckReport check_during(const std::function<int()> &run)
{
	CheckReport report;

	noting_errors(report, [&] {
		Probes probes;

		// What was found before the run went wrong is still worth reporting.
		noting_errors(report, [&] { report.command_status = run(); });
		collect(report, probes);
	});
	return report;
}

CheckReport check(const CheckOptions &options)
{
	CheckReport report;

	if (options.command.empty())
		throw UsageError("check needs a command: wirenic check [KEY VALUE...] -- COMMAND");
	noting_errors(report, [&] { run_checked(report, options); });
	return report;
}

} // namespace wirenic
