# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the options
#
# Judges wirenic's results, and then prints a table of passes for all devices.

# cases_in FILE...: prints each name once.
cases_in() {
	cat "$@" 2>/dev/null | sed -nE '/^not ok exit status$/d; s/ # .*//; s/^(not )?ok //p' | sort -u
}

# An excuse is due if its test was run whole, in a tree that is known to have the case.
due_excuses() {
	local since name rest test

	while IFS=$'\t' read -r since name rest; do
		test=${name%%: *}
		[[ $since != '#'* && " ${tests[*]} " == *" $test "* ]] || continue
		if { ((!${#cases[@]})) && tree_at_least "$since"; } ||
			grep -qxF -- "${name#*: }" <(cases_in "$out/wirenic/$test.tap"); then
			printf '%s\t%s\n' "$name" "$rest"
		fi
	done <"$here/excuses.table"
}

# A test may choose its cases by what the device can do, and then its plan tells nothing.
compare_cases() {
	local test missing

	missing=$(for test in "${tests[@]}"; do
		comm -23 <(cases_in "$out"/*/"$test.tap") <(cases_in "$out/wirenic/$test.tap") | sed "s/^/# $test: /"
	done)
	printf '%s\n' 1..1 "$missing" "${missing:+not }ok wirenic was given each case that they were"
}

print_table() {
	local test device file row

	echo "# | test | cases |$(printf ' %s |' "${devices[@]}")"
	echo "# |---|--:|$(printf -- '--:|%.0s' "${devices[@]}")"
	for test in "${tests[@]}"; do
		row="# | \`$test\` | $(cases_in "$out"/*/"$test.tap" | wc -l) |"
		for device in "${devices[@]}"; do
			file=$out/$device/$test.tap
			row+=" $([[ ! -e $file ]] || grep -c '^ok [^#]*$' "$file" || true) |"
		done
		echo "$row"
	done
}

report() {
	local files=("${tests[@]/#/$out/wirenic/}") status=0

	if [[ " ${devices[*]} " == *' wirenic '* ]]; then
		if ((${#devices[@]} > 1)); then
			compare_cases >"$out/rivals.tap"
			files+=("$out/rivals")
		fi
		"$top/tools/dev/judge-tap" <(due_excuses) "${files[@]/%/.tap}" || status=1
	fi
	print_table
	return $status
}
