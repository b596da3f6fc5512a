#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tests that pass on veth and fail on a NIC because of a quirk, which the sweep must name.
# WIRENIC_ALL_PROFILES=1 sweeps every profile, and not just those that matter.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/sweep.sh
. "$here/lib/sweep.sh"

# names CAUSE PROFILES [DEV]: a sweep of $swept blames the last profile's failure on CAUSE, and gives a
# command that fails too.
names() {
	local only=(--profiles "$2") rest=$'[^\n]*' next=$'\n' report
	local finding="Cause: $1$next  profiles $rest ${2##*,}(,$rest)?($next  $rest)*$next  reproduce  ($rest)"

	[[ -z ${WIRENIC_ALL_PROFILES-} ]] || only=()
	report=$(wirenic sweep "${only[@]}" "${3:-$B/b0}" -- "${swept[@]}" 2>"$tmp/progress") || true
	if [[ $report =~ $finding && $report != *@(Flaky|its limit)* ]]; then
		check "the sweep names $1, and how to reproduce it" refuses 'FAILED.*exit status 1' eval "${BASH_REMATCH[3]}"
	else
		fail "the sweep names $1" "$(<"$tmp/progress")" "$report"
	fi
	echo "# runs: $(wc -l <"$tmp/progress"), causes: $(grep -c ^Cause <<<"$report")"
}

# sending PATTERN [KEY=VALUE...]: one datagram from $A to $B.
sending() {
	reporting "$1" udp from="$A" to="$B" address="$B4" count=1 lossy=1 "${@:2}"
}

attach() {
	on "$1" ip -force link set "$1" xdpdrv pinned "$pins/$2"
}

load_bpf xdp
load_bpf unportable

make_pair
requesting '*=> OK zero-copy*' 'xsk zero-copy'
names 'xdp-lacks zero-copy' ena

requesting '*=> OK*' 'xdp native pass nowait'
names 'xdp-merging refused lro on' netvsc

requesting '*changes=0*' 'mtu 1600 nowait'
names 'reset-on mtu' e1000e

# The settings closest to veth's have no clock, so it takes a profile that passes to compare with.
requesting '*=> OK*' 'timestamps off all'
names 'stamp-grants v1-l4-event,v2-event' igc,i40e

attach b0 spoil
sending '*damaged=0*'
names 'xdp-wire-csum on' i40e

attach b0 make_room
sending '*received=1*'
names 'xdp-headroom 2' gve-gqi

attach b0 need_header
set_mtu 9000
sending '*received=1*' size=8000
names 'xdp-empty-linear on' mlx5

#     $A: a0 ---- m0 (cross) m1 ---- b0 :$B
make_chain
attach m0 cross
sending '*received=1*'
names 'xdp-target-needs-prog on' ixgbe "$M/m1"
