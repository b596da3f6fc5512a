// SPDX-License-Identifier: GPL-2.0
// A sweep as Markdown, for the summary page of a CI job.
#include <algorithm>

#include "report.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// More backticks than the text has in a row, so that nothing in it can end its code.
std::string fence_for(std::string_view text, size_t least)
{
	std::string fence(least, '`');

	while (text.find(fence) != text.npos)
		fence += '`';
	return fence;
}

// In a table, a bar ends the cell even inside code.
std::string code_cell(const std::string &text)
{
	std::string line = printable(text), fence = fence_for(line, 1);

	std::ranges::replace(line, '|', '/');
	return line.empty() ? "" : fence + " " + line + " " + fence;
}

std::string code_block(const std::string &text)
{
	std::string lines, fence = fence_for(text, 3);

	for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
		end = std::min(text.find('\n', start), text.size());
		lines += printable(text.substr(start, end - start)) + "\n";
	}
	return lines.empty() ? "" : fence + "text\n" + lines + fence + "\n\n";
}

std::string profiles_table(const SweepReport &report)
{
	std::string table = "| profile | result | frames | why |\n|---|---|--:|---|\n";

	for (const Run &run : report.runs) {
		const Outcome &outcome = run.outcome;

		table += "| " + code_cell(run.name) + " | " +
			 (outcome.failed()  ? "**failed**"
			  : outcome.skipped ? "skipped"
					    : "passed") +
			 " | " + std::to_string(outcome.coverage.frames) + " | " +
			 code_cell(join(outcome.reasons, "; ")) + " |\n";
	}
	return table;
}

} // namespace

std::string SweepReport::markdown() const
{
	std::string shard = options.shard.count > 1 ? ", shard " + options.shard.text() : "";
	std::string command = options.command.empty() ? "" : shell_line(options.command);

	return valid_utf8("## wirenic sweep" + shard + ": " + verdict() + "\n\n" +
			  code_block(silence_text()) + code_block(command) + totals_text() + "\n" +
			  code_block(diagnosis_text()) + code_block(coverage_text()) +
			  code_block(leftovers_text()) + profiles_table(*this));
}

} // namespace wirenic
