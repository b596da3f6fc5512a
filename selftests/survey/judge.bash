# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Judges what the paths left behind, by the table of the kernel's known faults.

readonly KERNEL_WARNING='WARNING:|BUG:|Oops|UBSAN:|Dead loop|INFO: (task|rcu)'

# For each finding, its rule and its place. Without a culprit, that is the two points around it.
readonly FINDINGS='.findings[] | .rule + " " + (.culprit.function // .culprit.program //
	"\(.last_sound.function // "")..\(.first_unsound.function // "")")'
readonly SHORTCOMINGS='
	(select(.command_status != 0) | "the traffic did not arrive intact"),
	(select(.verdict == "incomplete" or any(.lost[]; . > 0) or .received == 0 or .sent == 0) |
		"the check is incomplete: \({received, sent, lost})")'

# known_fault TABLE PATH RULE PLACE: prints the name of the fault, if a line excuses this case.
known_fault() {
	awk -v path="$2" -v rule="$3" -v place="$4" '
		$1 == path && $2 == rule && index("|" $3 "|", "|" place "|") { print $4; found = 1; exit }
		END { exit !found }' "$1"
}

# warnings_in RESULT: prints each as a finding of the rule "warning", in the function that it names.
warnings_in() {
	grep -sE "$KERNEL_WARNING" "$1.dmesg" | sed -E 's/.* ([a-zA-Z0-9_]+)[a-z0-9.]*\+0x.*/\1/; s/^/warning /'
}

# any_warned RESULTS NAME...
any_warned() {
	local name

	for name in "${@:2}"; do
		[[ -z $(warnings_in "$1/$name") ]] || return 0
	done
	return 1
}

# examine TABLE RESULT: prints a line for each thing that is wrong, and "known: ..." for each excuse.
examine() {
	local findings rule place fault

	if [[ ! -s $2.status ]]; then
		echo "it has not run"
		return
	fi
	[[ $(<"$2.status") == 0 ]] || { echo "it ends with status $(<"$2.status")" && grep -v '^ok ' "$2.tap"; }
	if [[ -s $2.json ]]; then
		jq -r "$SHORTCOMINGS" "$2.json" 2>&1
	else
		echo "check left no report"
	fi
	findings=$({ jq -r "$FINDINGS" "$2.json" 2>/dev/null || true; warnings_in "$2"; } | sort -u) || true
	[[ -z $findings ]] || while read -r rule place; do
		if fault=$(known_fault "$1" "${2##*/}" "$rule" "$place"); then
			echo "known: $rule in $place ($fault)"
		else
			echo "not listed: $rule in $place"
		fi
	done <<<"$findings"
	# The kernel is a second judge.
	if grep -qs 'hw csum failure' "$2.dmesg" && [[ ! $findings =~ csum-(complete|pull) ]]; then
		echo 'the kernel logged "hw csum failure", and check found no wrong sum'
	fi
}

# judge_paths TABLE RESULTS NAME...: prints TAP.
judge_paths() {
	local name remarks count=0 skipped=0 failed=0 known=0

	for name in "${@:3}"; do
		((++count))
		if grep -qsx 4 "$2/$name.status"; then
			echo "ok $count survey: $name # $(grep -o 'SKIP .*' "$2/$name.tap")"
			((++skipped))
			continue
		fi
		remarks=$(examine "$1" "$2/$name" || true)
		if [[ -n $remarks ]] && grep -qv '^known: ' <<<"$remarks"; then
			echo "not ok $count survey: $name"
			((++failed))
		else
			echo "ok $count survey: $name"
			[[ -z $remarks ]] || ((++known))
		fi
		[[ -z $remarks ]] || sed -E 's/^(# )?/#   /' <<<"$remarks"
	done
	echo "1..$count"
	echo "# Passed with a known fault of the kernel's: $known. Skipped, and not counted as passed: $skipped."
	echo "$((count - skipped - failed)) passed, $failed failed"
	((!failed))
}
