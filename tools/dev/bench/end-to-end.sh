#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic beside veth, on counted time.
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

every_frame_was_an_skb() {
	(($(counter ours-b b0 rx_frames) == $(counter ours-b b0 rx_csum_complete))) ||
		die "frames were merged before the stack saw them"
}

# Prints ns a round trip.
round_trip() {
	local count=5000 report

	report=$(ip netns exec "$1-a" ping -f -q -c $count $RECEIVER)
	[[ $report =~ \ $count\ received.*time\ ([0-9]+)ms ]] || die "$1 lost pings"
	echo $((BASH_REMATCH[1] * 1000000 / count))
}

# Prints frames a second.
xsk() {
	bench-xsk "/run/netns/$1-a" a0 "/run/netns/$1-b" b0 320000 2>/tmp/xsk || die "$(</tmp/xsk)"
}

pair ours wirenic
pair veth veth
connect ours
connect veth

row 'End to end' 'iperf3, default settings' 'veth as created' Mbit/s
compare tcp ours veth

both veth tx off
row 'End to end' 'iperf3, default settings' 'veth, tx off' Mbit/s 1.45
compare tcp ours veth
every_frame_was_an_skb

both ours gro on
both veth gro on
row 'End to end' 'iperf3, gro on' 'veth, tx off, gro on' Mbit/s 2
compare tcp ours veth
every_frame_was_an_skb

remove veth
pair veth veth
connect veth
both ours gro off rx-gro-hw on
row 'End to end' 'iperf3, rx-gro-hw on' 'veth as created' Mbit/s 0.85
compare tcp ours veth
row 'End to end' 'iperf3, rx-gro-hw on, 100 flows' 'veth as created' Mbit/s 0.85
compare tcp ours veth --parallel 100 "${FLOW_OPTIONS[@]}"

both ours rx-gro-hw off
both veth gro on tso off
row 'End to end' '64-byte UDP' 'veth, gro on, tso off' packets/s 1
compare udp ours veth 64 32000 32
row 'End to end' 'ping' 'veth, gro on, tso off' 'ns a round trip' 1
compare round_trip ours veth

# New pairs, with no addresses to send anything of their own.
remove ours veth
pair ours wirenic
pair veth veth
wait_up ours-a a0
row 'End to end' 'AF_XDP, 64 bytes, socket to socket' 'veth' packets/s 2
compare xsk ours veth
sent=$(counter ours-a a0 tx_xsk_packets)
((sent > 0 && sent == $(counter ours-b b0 rx_xsk_frames))) || die "AF_XDP copied"
