// SPDX-License-Identifier: GPL-2.0
#include "commands.hpp"
#include "tools/wirenic/check/check.hpp"
#include "tools/wirenic/check/json.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/signals.hpp"
#include "tools/wirenic/profiles/key_help.hpp"

namespace wirenic {
namespace {

void complain_of(const std::string &error)
{
	note("wirenic: " + error);
}

int run_check(const CheckOptions &options)
{
	CheckReport report = check(options);

	if (!report.error.empty())
		complain_of(report.error);
	try {
		if (options.json)
			print(check_json(report));
		else if (report.command_status)
			print(report.text());
	} catch (const Error &error) {
		// main() would exit with the status that means a finding.
		complain_of(error.what());
		report.error = error.what();
	}
	if (report.signal)
		throw Interrupted{report.signal};
	return static_cast<int>(report.verdict());
}

} // namespace

void define_check(Parser &parser)
{
	Command &command = parser.add(
		"check", "Run a command, and name the code that breaks a rule of its skbs");
	auto &options = command.keep<CheckOptions>();

	command.arguments("SETTINGS", options.settings,
			  "KEY VALUE pairs for the links that COMMAND creates");
	command.command_line(options.command);
	command.flag("--as-veth", options.as_veth,
		     "Give COMMAND a wirenic for each veth it asks for");
	command.flag("--json", options.json, "Print JSON; COMMAND's output goes to standard error");
	command.footer([] {
		return "COMMAND comes last: wirenic check [OPTIONS] [KEY VALUE...] -- COMMAND "
		       "[ARGUMENT...]\n"
		       "Its links start with: " +
		       std::string(revealing_settings) +
		       "\nExit status: 0 clean, 1 a finding, 2 bad usage, 3 COMMAND failed, "
		       "4 incomplete\n\n" +
		       keys_text();
	});
	command.action([&] { return run_check(options); });
}

} // namespace wirenic
