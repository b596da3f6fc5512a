# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "suite" sets test
#
# Turns what a test says into TAP, in the file "results" of the current directory.

record() {
	echo "$1" >>results
}

# by_status NAME COMMAND...
by_status() {
	echo "== $1"
	if "${@:2}" 2>&1; then
		record "ok $1"
	else
		record "not ok $1"
	fi
}

# by_output SED_SCRIPT COMMAND...: the script turns the output into TAP.
by_output() {
	local status

	"${@:2}" 2>&1 | tee output
	status=${PIPESTATUS[0]}
	sed -nE "$1" output | sed -E 's/ +/ /g; s/ $//' >>results
	# A test can die before its plan, or after its last case.
	((!status)) || grep -q '^not ok' results ||
		record "# $(tail -n 1 output)"$'\n'"not ok exit status"
}

# by_tap COMMAND...: each case's name starts with the test's.
by_tap() {
	by_output "/^1\.\.[0-9]/p; s/^((not )?ok) [0-9]+ ($test\.)?/\1 /p" "$@"
}
