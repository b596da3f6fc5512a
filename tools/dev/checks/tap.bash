# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# TAP for the checks of the project's own tools. Leaves the caller at the top of the tree.

cd "$(dirname "${BASH_SOURCE[0]}")/../../.." || exit
unset MAKEFLAGS MAKELEVEL KERNEL
scratch=$(mktemp -d) count=0 failures=0 output='' status=0
trap 'rm -rf "$scratch"' EXIT

# try COMMAND...: sets output and status.
try() {
	status=0
	output=$("$@" 2>&1) || status=$?
}

# expect NAME STATUS PATTERN: of the last try. The pattern is a glob for all that it printed.
expect() {
	# shellcheck disable=SC2053 # a glob
	if [[ $status == "$2" && $output == $3 ]]; then
		echo "ok $((++count)) ${0##*/}: $1"
		return
	fi
	echo "not ok $((++count)) ${0##*/}: $1"
	printf '# %s\n' "expected status $2 and: ${3//$'\n'/$'\n'# }" "got status $status and: ${output//$'\n'/$'\n'# }"
	((++failures))
}

finish() {
	echo "1..$count"
	((!failures))
}

# script PATH LINE...
script() {
	mkdir -p "${1%/*}"
	printf '%s\n' '#!/bin/bash' "${@:2}" >"$1"
	chmod +x "$1"
}
