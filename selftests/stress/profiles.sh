#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# One profile follows another while a second process makes control requests, under verified traffic.
# So operations vanish under requests that have begun, and resets overlap with everything.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

# A request that would keep the floods from working afterwards is left out.
requests() {
	grep -E '^(mtu 1[0-9]{3}|mtu 9000|rings|channels|pause|restart|xdp|xsk|timestamps|rss|feature rx)' \
		"$here/control/requests" | shuf -n "${PROFILE_REQUESTS:-60}" --random-source="$helper" |
		sed 's/ eventually//; s/ nowait//; s/$/ nowait/'
}

make_pair
load_bpf xdp
start_flood all
requests >"$tmp/requests"
spawn "" "$helper" control dev="$B/b0" pins="$pins" list="$tmp/requests" >"$tmp/answers"
asker=$!

# Any profile may find a state that it forbids.
applied=0
while kill -0 $asker 2>/dev/null; do
	for profile in e1000 mlx5 genet gve-gqi vmxnet3 bnxt ena i40e default; do
		! configure b0 profile $profile reset-msecs $((applied % 2 * 20)) 2>/dev/null || ((++applied))
	done
done
check "every request is answered" wait $asker
check "while profiles come and go" test $applied -gt 1

check "default then applies, whatever was left" configure b0 profile default
printf '%s\n' 'xdp native off' 'xdp generic off' 'mtu 1500' 'pause rx off tx off' |
	"$helper" control dev="$B/b0" list=- >/dev/null
bring_up b b0
check "and the link works" wait_until carries_tcp
stop_flood
ip -n "$A" link set a0 down
read_counters a "$A" a0
read_counters b "$B" b0
expect "every frame is received or counted" "$(conserved a b)" "$(conserved b a)" \
	'forth.damaged == 0' 'back.damaged == 0'
