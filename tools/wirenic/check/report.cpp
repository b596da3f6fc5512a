// SPDX-License-Identifier: GPL-2.0
#include "report.hpp"

#include <algorithm>

#include "tools/wirenic/plumbing/columns.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

constexpr size_t bytes_in_row = 16;

std::string rows(const std::string &name, const Words &lines)
{
	std::string text;

	for (const std::string &line : lines)
		text += row(text.empty() ? name : "", line);
	return text;
}

std::string place_rows(const Fault &fault)
{
	if (fault.blame)
		return row("culprit", fault.place());

	bool was_sound = !fault.last_sound.function.empty();

	return row("culprit", "not known") +
	       row("last sound",
		   was_sound ? fault.last_sound.text() : "never: it was unsound when first seen") +
	       row("first unsound", fault.first_unsound.text()) + rows("had a part", fault.steps);
}

std::string packet_rows(const Fault &fault)
{
	std::string device = printable(fault.device + " in " + fault.netns_name);

	return row("noticed",
		   fault.noticed.text() + ", in " +
			   counted(fault.count, fault.outgoing ? "outgoing skb" : "skb")) +
	       row("device", fault.device.empty() ? "none" : device) +
	       row("flow", fault.flow.text());
}

std::string field_rows(const Fault &fault)
{
	if (fault.last_sound.function.empty())
		return "";
	return rows("changed", changed_fields(fault.before, fault.after));
}

// Only the rows in which a byte differs.
std::string byte_rows(const ChangedBytes &bytes)
{
	std::string text;

	for (size_t start = 0; start < bytes.before.size(); start += bytes_in_row) {
		size_t len = std::min(bytes_in_row, bytes.before.size() - start);
		auto before = std::span(bytes.before).subspan(start, len);
		auto after = std::span(bytes.after).subspan(start, len);
		std::string marks;

		for (size_t i = 0; i < len; i++)
			marks += before[i] == after[i] ? "   " : "^^ ";
		marks.erase(marks.find_last_of('^') + 1);
		if (marks.empty())
			continue;
		text += row("bytes", "at offset " + std::to_string(bytes.offset + int64_t(start)) +
					     " from skb->data") +
			row("  before", join(hex_bytes(before))) +
			row("  after", join(hex_bytes(after))) + row("", marks);
	}
	return text;
}

std::string fault_text(const Fault &fault)
{
	return rule_name(fault.rule) + (": " + fault.detail()) + "\n" + place_rows(fault) +
	       rows("stack", fault.stack) + packet_rows(fault) + field_rows(fault) +
	       byte_rows(fault.bytes) + wrapped_row("repair", split(fault.repair()));
}

bool saw_an_skb(const wirenic_check_totals &totals)
{
	return totals.received || totals.sent;
}

std::string summary_line(const CheckReport &report)
{
	const wirenic_check_totals &totals = report.totals;
	std::string line =
		report.faults.empty() ? "No finding" : counted(report.faults.size(), "finding");

	if (saw_an_skb(totals))
		line += " in " + counted(totals.received, "skb") + " received and " +
			std::to_string(totals.sent) + " sent";
	else if (report.error.empty() && report.command_status == 0)
		line += ", as no skb crossed a wirenic (give --as-veth if the command makes veths)";
	if (report.signal)
		line += "; the command was interrupted";
	else if (int status = report.command_status.value_or(0))
		line += "; the command failed with status " + std::to_string(status);
	return line + "\n";
}

} // namespace

CheckReport::Verdict CheckReport::verdict() const
{
	if (!faults.empty())
		return Verdict::Findings;
	if (!error.empty())
		return Verdict::Incomplete;
	if (command_status != 0)
		return Verdict::CommandFailed;
	return losses().empty() && saw_an_skb(totals) ? Verdict::Clean : Verdict::Incomplete;
}

const char *CheckReport::verdict_name() const
{
	switch (verdict()) {
	case Verdict::Clean:
		return "clean";
	case Verdict::Findings:
		return "findings";
	case Verdict::CommandFailed:
		return "command-failed";
	default:
		return "incomplete";
	}
}

std::string CheckReport::losses() const
{
	Words parts;
	auto add = [&](uint64_t count, const char *noun, const char *fate) {
		if (count)
			parts.push_back(counted(count, noun) + fate);
	};

	add(totals.lost_skbs, "skb", " not followed");
	add(totals.lost_calls, "call", " not probed");
	add(totals.lost_findings, "finding", " not kept");
	add(totals.lost_modules, "module", " not probed");
	return join(parts, ", ");
}

std::string CheckReport::text() const
{
	std::string result;

	for (const Fault &fault : faults)
		result += fault_text(fault) + "\n";
	result += summary_line(*this);
	if (!losses().empty())
		result += "The check is incomplete: " + losses() + "\n";
	else if (!error.empty())
		result += "The check is incomplete, because of an error\n";
	return result;
}

} // namespace wirenic
