// SPDX-License-Identifier: GPL-2.0
// A sweep as JUnit XML, with a test case for each profile.
#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include <algorithm>

#include "sweep.hpp"

namespace wirenic {
namespace {

// Of the character at the start; 0 unless it is well-formed UTF-8 and allowed in XML.
size_t character_length(std::string_view text)
{
	rapidjson::MemoryStream in(text.data(), text.size());
	unsigned int code = 0;

	if (!rapidjson::UTF8<>::Decode(in, &code) || code == 0xfffe || code == 0xffff)
		return 0;
	return code >= ' ' || code == '\n' || code == '\t' ? in.Tell() : 0;
}

// A command may print anything, and one wrong byte makes a CI server reject the whole file.
std::string escaped(std::string_view text)
{
	std::string xml;

	while (!text.empty()) {
		size_t len = character_length(text);

		if (std::string_view("&<>\"").find(text.front()) != text.npos)
			xml += "&#" + std::to_string(text.front()) + ";";
		else
			xml += len ? text.substr(0, len) : "?";
		text.remove_prefix(std::max<size_t>(len, 1));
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
		details += report.finding_text(finding);
		if (!finding.cause.empty())
			message.insert(message.begin(), "cause: " + changes_text(finding.cause));
	}
	return "      <failure" + attribute("message", join(message, "; ")) + ">" +
	       escaped(details) + "</failure>\n      <system-out>" + escaped(run.outcome.output) +
	       "</system-out>\n";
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
		cases += run.outcome.failed()
				 ? ">\n" + failure_xml(*this, run) + "    </testcase>\n"
				 : "/>\n";
	}
	return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite" +
	       attribute("name", shell_line(options.command)) +
	       attribute("tests", std::to_string(runs.size())) +
	       attribute("failures", std::to_string(failures())) + attribute("errors", "0") +
	       time_attribute(seconds) + ">\n" + cases + "  </testsuite>\n</testsuites>\n";
}

} // namespace wirenic
