# SPDX-License-Identifier: GPL-2.0
#
# awk -v driver=DRIVER [-v whole=1] -f judge.awk EXCUSES REAL OURS
#
# Compares two outputs of "selftest-helper control". It prints each section's heading, and under it
# the differences that have no excuse and the excuses that have no difference. With "whole", the
# outputs cover every section, so an excuse that names none of them is stale too.

function complain(section, text) {
	complaints[section] = complaints[section] text "\n"
}

function differ(where, real, ours,    row) {
	row = driver " | " section ": " where " | " or_dash(real) " | " or_dash(ours)
	if (row in excuses)
		delete excuses[row]
	else
		complain(section, row)
}

function or_dash(text) {
	sub(/^ /, "", text)
	return text == "" ? "-" : text
}

# Notes the new values in one side's state, and adds the names to the sorted list "touched".
function apply(side, items,    count, list, i, pair, at) {
	count = split(items, list, " ")
	for (i = 1; i <= count; i++) {
		split(list[i], pair, "=")
		state[side, pair[1]] = pair[2]
		if (last_touched[pair[1]] == FNR)
			continue
		last_touched[pair[1]] = FNR
		for (at = ++touched_count; at > 1 && touched[at - 1] > pair[1]; at--)
			touched[at] = touched[at - 1]
		touched[at] = pair[1]
	}
}

function value(side, name) {
	return or_dash(state[side, name])
}

function compare_states(real, ours,    i) {
	apply("real", real)
	apply("ours", ours)
	for (i = 1; i <= touched_count; i++)
		if (value("real", touched[i]) != value("ours", touched[i]))
			differ(touched[i], value("real", touched[i]), value("ours", touched[i]))
}

function compare_part(real, ours) {
	if (real "" == ours "")
		return
	real_parts = real_parts " " real
	our_parts = our_parts " " ours
}

# An item counts only if this request changed it on either side, and left the sides unlike. So a
# difference is reported where it arises, and not again for each later request.
function compare_answers(request, real_answer, our_answer,    real, ours, i) {
	split(real_answer, real, / \| ?/)
	split(our_answer, ours, / \| ?/)
	real_parts = our_parts = ""
	compare_part(real[1], ours[1])
	compare_part(real[2], ours[2])
	apply("real", real[3])
	apply("ours", ours[3])
	for (i = 1; i <= touched_count; i++)
		compare_part(touched[i] "=" value("real", touched[i]),
			     touched[i] "=" value("ours", touched[i]))
	if (++times[section, request] > 1)
		request = request " (" times[section, request] ")"
	if (real_parts != "")
		differ(request, real_parts, our_parts)
}

function begin_section(name) {
	sections[++section_count] = section = name
	complaints[section] = ""
}

FILENAME == ARGV[1] {
	if (split($0, cell, / *\| */) == 5 && cell[1] == driver && cell[5] != "")
		excuses[cell[1] " | " cell[2] " | " cell[3] " | " cell[4]] = cell[2]
	next
}

{
	sub(/ #.*/, "")
}

FILENAME == ARGV[2] {
	real_lines[++real_count] = $0
	next
}

{
	our_count++
	touched_count = 0
	split(real_lines[FNR], real_line, / => /)
	split($0, our_line, / => /)
	if (real_line[1] != our_line[1])
		exit
	if (/^\[/)
		begin_section(substr($0, 2, length($0) - 2))
	else if (our_line[1] == "state")
		compare_states(real_line[2], our_line[2])
	else
		compare_answers(our_line[1], real_line[2], our_line[2])
}

END {
	if (real_line[1] != our_line[1] || real_count != our_count || !section_count) {
		print "[outputs]\nthey are not of the same requests, from line " our_count " on"
		exit
	}
	for (row in excuses) {
		name = excuses[row]
		sub(/:.*/, "", name)
		if (name in complaints)
			complain(name, "stale excuse: " row)
		else if (whole && name != "learnt")
			complain(sections[1], "excuse for no section: " row)
	}
	for (i = 1; i <= section_count; i++)
		printf "[%s]\n%s", sections[i], complaints[sections[i]]
}
