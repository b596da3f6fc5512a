# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh has the variables
#
# Commands for a sweep to run. Each function puts one into $swept.

# reporting PATTERN ARGUMENT...: passes if the helper's output matches the shell pattern.
reporting() {
	# shellcheck disable=SC2016,SC2034 # for the inner shell, and for the scripts
	swept=(sh -c 'seen=$("$@") && case $seen in $0) ;; *) echo "$seen"; false ;; esac' "$1" "$helper" "${@:2}")
}

# requesting PATTERN REQUEST...: the same, for the answers of b0.
requesting() {
	printf '%s\n' "${@:2}" >"$tmp/requests"
	reporting "$1" control dev="$B/b0" pins="$pins" list="$tmp/requests"
}
