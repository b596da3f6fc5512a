// SPDX-License-Identifier: GPL-2.0
// A sweep as JUnit XML, with a test case for each profile.
#include <algorithm>

#include "report.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// A command may print anything, and one wrong byte makes a CI server reject the whole file.
std::string escaped(std::string_view text)
{
	std::string xml;

	for (unsigned char c : valid_utf8(text)) {
		if (std::string_view("&<>\"").find(c) != text.npos)
			xml += "&#" + std::to_string(c) + ";";
		else
			xml += c >= ' ' || c == '\n' || c == '\t' ? c : '?';
	}
	return xml;
}

std::string attribute(const std::string &name, const std::string &value)
{
	return " " + name + "=\"" + escaped(value) + "\"";
}

std::string time_attribute(double seconds)
{
	char text[32];

	std::snprintf(text, sizeof(text), "%.3f", seconds);
	return attribute("time", text);
}

std::string failure_xml(const SweepReport &report, const Run &run)
{
	bool flaky = std::ranges::count(report.diagnosis.unexplained, run.name);
	std::string details = flaky ? report.flaky_text() : "";
	Words message = run.outcome.reasons;

	if (flaky)
		message.insert(message.begin(), "flaky");
	for (const Finding &finding : report.diagnosis.findings) {
		if (!std::ranges::count(finding.profiles, run.name))
			continue;
		details += finding_text(finding);
		if (!finding.cause.empty())
			message.insert(message.begin(), "cause: " + changes_text(finding.cause));
	}
	if (report.verdict() == "fails-on-veth")
		message.insert(message.begin(), "fails on veth too");
	details += report.control_text();
	return "      <failure" + attribute("message", join(message, "; ")) + ">" +
	       escaped(details) + "</failure>\n";
}

} // namespace

std::string SweepReport::junit() const
{
	std::string cases;
	double seconds = 0;

	for (const Run &run : runs) {
		seconds += run.outcome.seconds;
		cases += "    <testcase" + attribute("classname", "wirenic.sweep") +
			 attribute("name", run.name) + time_attribute(run.outcome.seconds);
		if (run.outcome.passed())
			cases += "/>\n";
		else
			cases += ">\n" +
				 (run.outcome.skipped ? "      <skipped/>\n"
						      : failure_xml(*this, run)) +
				 "      <system-out>" + escaped(run.outcome.output) +
				 "</system-out>\n    </testcase>\n";
	}
	return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite" +
	       attribute("name", shell_line(options.command)) +
	       attribute("tests", std::to_string(runs.size())) +
	       attribute("failures", std::to_string(failures())) + attribute("errors", "0") +
	       attribute("skipped", std::to_string(skips())) + time_attribute(seconds) + ">\n" +
	       cases + "    <system-out>" +
	       escaped(silence_text() + coverage_text() + leftovers_text()) +
	       "</system-out>\n  </testsuite>\n</testsuites>\n";
}

} // namespace wirenic
