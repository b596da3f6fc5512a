#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic capture, at a receiver that coalesces what a sender with every offload gives it.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# start ARGUMENT...
start() {
	rm -f "$tmp/log"
	spawn "$B" wirenic capture b0 "$@" 2>"$tmp/log"
	capture=$!
	wait_until grep -q capturing "$tmp/log"
}

# Waits for the capture to end, and adds what it says to what was seen.
collect() {
	local status=0

	wait "$capture" || status=$?
	unset "children[$capture]"
	[[ $(<"$tmp/log") =~ ([0-9]+)\ frames?\ captured,\ ([0-9]+)\ missed ]]
	seen+=" status=$status captured=${BASH_REMATCH[1]} missed=${BASH_REMATCH[2]}"
}

make_pair wirenic
wirenic set "$B/b0" rx-gro-hw on gro on

start -w "$tmp/wire.pcapng"
echo precious >"$tmp/other"
check "a second capture is refused" refuses 'cannot capture on' wirenic capture "$B/b0" -w "$tmp/other"
check "and so is one without privilege" refuses 'not permitted' on a unshare --user wirenic capture a0 -w "$tmp/other"
check "which leaves the file alone" grep -q precious "$tmp/other"
traffic tcp 4 bytes=300000
kill -INT "$capture"
collect
expect "both directions are captured, before coalescing" intact 'status == 0' 'missed == 0' \
	'b.rx_gro_hw_packets > 0' 'captured >= b.rx_frames + b.tx_frames'
judge_pcap "tshark finds finished frames" "$tmp/wire.pcapng" 1500 tcp-ffff

start --count 6 -w - >"$evidence/$$-pings.pcapng"
traffic ping 4 count=5 size=0
collect
expect "it stops at a count" 'status == 0' 'captured == 6'
# shellcheck disable=SC2016 # for the inner shell
check_outside "standard output has directions, padding and the time" sh -c '[ "$(tshark -r "$0" -Y "frame.len == 60 &&
	frame.time_epoch > $1 && ((icmp.type == 8 && frame.packet_flags_direction == 1) ||
	(icmp.type == 0 && frame.packet_flags_direction == 2))" | wc -l)" = 6 ]' "$$-pings.pcapng" $((EPOCHSECONDS - 3600))
check "a full disk is an error" refuses 'No space left' wirenic capture "$B/b0" -w /dev/full

mkdir "$tmp/small"
mount -t tmpfs -o size=64k tmpfs "$tmp/small"
at_exit umount "$tmp/small"
start -w "$tmp/small/wire"
traffic tcp 4 bytes=300000
wait "$capture" || true
check "a disk that fills is told with the frames that it took" grep -E 'No space.* the first [1-9][0-9]+ frames' "$tmp/log"
judge_pcap "and tshark reads that file to its end" "$tmp/small/wire" 1500 tcp-ffff

set_mtu 65000
start -w /dev/null
kill -STOP "$capture"
observe tcp from="$A" to="$B" address="$B4" bytes=50000000 b="$B/b0"
kill -INT "$capture"
kill -CONT "$capture"
collect
expect "a reader that falls behind is told what it missed" intact 'status == 0' 'missed > 0' \
	'captured + missed >= b.rx_frames + b.tx_frames' 'captured + missed <= b.rx_frames + b.tx_frames + 4'

start -w /dev/null
ip -n "$A" link del a0
collect
check "it ends with the link" grep -q 'b0 is gone' "$tmp/log"
