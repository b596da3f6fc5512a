#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "wirenic check" costs, on counted time.
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

# The link has the settings that check would give it.
pair ours wirenic
for end in ours-a/a0 ours-b/b0; do
	wirenic set $end rx-csum complete rx-layout split pad garbage gro on
done
connect ours

export RECEIVER
export -f tcp die

# rate checked|unchecked: prints Mbit/s. A check that loses an event fails.
rate() {
	local report

	[[ $1 == checked ]] || { tcp ours && return; }
	report=$(wirenic check -- bash -ec 'tcp ours') || die "$report"
	echo "${report%%$'\n'*}"
}

# Prints the ms that check takes to start, run a command that ends at once, and stop. The command is
# in memory, because the clock would jump while the guest waited for the host's files.
overhead() {
	local before=${EPOCHREALTIME/./} report

	report=$(/tmp/wirenic check -- /tmp/wirenic --version 2>&1 || true)
	echo $(((${EPOCHREALTIME/./} - before) / 1000))
	[[ $report != *'cannot check'* ]] || die "$report"
}

row 'Under check' 'iperf3' 'without check' Mbit/s 0.2
compare rate checked unchecked

both ours gro off
row 'Under check' 'iperf3, gro off' 'without check' Mbit/s
compare rate checked unchecked

row 'Under check' 'starting and stopping' '' ms 2000
cp "$(command -v wirenic)" /tmp/wirenic
for _ in 1 2 3; do
	value=$(overhead)
	echo "ours $value"
done
