#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What ethtool shows and sets, each with its effect. features.sh has -K, and rss.sh -x and -X.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

information() {
	check "-i names the driver" prints '^driver: wirenic' on a0 ethtool -i a0
	check "-k shows the offloads on and coalescing off" prints \
		'tx-checksumming: on.*tcp-segmentation-offload: on.*generic-receive-offload: off' \
		on a0 ethtool -k a0

	traffic udp 4 count=30 segments=10
	check "-S shows the counters" test "$(counter "$A" a0 tx_uso_packets)" = 3
	check "the kernel's statistics count frames" \
		prints "\"tx\":.\"bytes\":[0-9]+,\"packets\":$(counter "$A" a0 tx_frames)," \
		ip -n "$A" -s -j link show a0

	check "-t passes" prints 'result is PASS' on a0 ethtool -t a0
	on a0 ethtool -s a0 speed 25000 duplex half
	check "-s sets the speed and duplex" prints 'Speed: 25000Mb/s.*Duplex: Half.*detected: yes' \
		on a0 ethtool a0
}

timestamps() {
	check "-T offers software timestamps" prints 'software-transmit.*software-receive' \
		on a0 ethtool -T a0
	traffic udp 4 timestamps
	expect "each sent datagram is stamped" "${CLEAN[@]}" 'timestamps == 20'
}

tunables() {
	configure b0 rx-layout paged
	on b0 ethtool --set-tunable b0 rx-copybreak 500
	check "rx-copybreak reads back" prints 500 on b0 ethtool --get-tunable b0 rx-copybreak
	traffic udp 4 count=2 size=458 grow=1 stack="$B/b0"
	expect "rx-copybreak makes frames up to its size linear" "${CLEAN[@]}" \
		'b.rx_copybreak_frames == 1' 'stack.head_max == 500' 'stack.head_min == 14'
	configure b0 rx-layout linear rx-copybreak 0
}

# Debian 12's ethtool can show tcp-data-split, but not set it.
data_split() {
	if ! kernel_at_least 6 8; then
		skip "tcp-data-split" "Linux 6.8 made it a setting"
		return
	fi
	observe data-split dev="$B/b0"
	check "tcp-data-split reads back" prints 'TCP data split:.on' on b0 ethtool -g b0
	traffic tcp 4 stack="$B/b0" least=1000
	expect "tcp-data-split leaves only the headers linear" "${CLEAN[@]}" 'stack.head_max == 66'

	configure b0 rx-layout mbuf
	on b0 ethtool -G b0 rx 512
	check "a later -G does not bring it back" prints 'rx-layout +mbuf' wirenic show "$B/b0"
	observe data-split dev="$B/b0"
	check "but it can be asked for again" prints 'rx-layout +split' wirenic show "$B/b0"
	configure b0 rx-layout linear
}

coalescing() {
	on b0 ethtool -C b0 rx-usecs 50000 rx-frames 0
	check "-c reads back" prints 'rx-usecs: 50000' on b0 ethtool -c b0
	traffic ping 4
	expect "rx-usecs delays the receiver" "${CLEAN[@]}" 'rtt_us_min >= 50000'
	on b0 ethtool -C b0 rx-frames 1
	traffic ping 4 count=20
	expect "rx-frames ends the delay" "${CLEAN[@]}" 'rtt_us_min < 50000'
	on b0 ethtool -C b0 rx-usecs 0 rx-frames 0
}

rings() {
	check "-g shows the rings" prints 'RX:\s+4096.*TX:\s+4096.*RX:\s+2048.*TX:\s+256' \
		on a0 ethtool -g a0
	check "-G refuses 15" refuses '16' on a0 ethtool -G a0 tx 15
	check "-G refuses 4097" refuses 'exceeds' on a0 ethtool -G a0 rx 4097

	use_patient_qdisc a0
	set_sysfs a0 queues/tx-0/byte_queue_limits/limit_min 10000000
	on b0 ethtool -C b0 rx-usecs 200000
	on a0 ethtool -G a0 tx 16
	traffic udp 4 count=30 size=100
	expect "30 packets overfill a ring of 16" "${CLEAN[@]}" 'a.tx_queue_stops > 0'
	on a0 ethtool -G a0 tx 32
	traffic udp 4 count=30 size=100
	expect "and fit in one of 32" "${CLEAN[@]}" 'a.tx_queue_stops == 0'
	on b0 ethtool -C b0 rx-usecs 0
}

channels() {
	local before

	check "-l shows 1 of 4" prints 'Combined:\s+4.*Combined:\s+1' on a0 ethtool -l a0
	check "-L refuses 5" refuses 'exceeds' on a0 ethtool -L a0 combined 5
	on a0 ethtool -L a0 combined 4
	traffic udp 4 flows=64 count=2
	expect "4 channels send to 1" "${CLEAN[@]}" 'b.rx_queue_0_frames == b.rx_frames' \
		a.tx_queue_{0,1,2,3}_frames
	on b0 ethtool -L b0 combined 3
	traffic udp 4 flows=64 count=2
	expect "4 channels send to 3" "${CLEAN[@]}" b.rx_queue_{0,1,2}_frames
	queue_statistics

	before=$(counter "$A" a0 tx_frames)
	on a0 ethtool -L a0 combined 1
	check "totals outlive their queues" test "$(counter "$A" a0 tx_frames)" -ge "$before"
}

queue_statistics() {
	if ! kernel_at_least 6 9; then
		skip "queue statistics" "they came with Linux 6.9"
		return
	fi
	observe queue-stats dev="$B/b0"
	expect "receive queue statistics agree with -S" 'rx2.packets > 0' \
		"rx2.packets == $(counter "$B" b0 rx_queue_2_frames)" \
		"rx2.bytes == $(counter "$B" b0 rx_queue_2_bytes)"
	observe queue-stats dev="$A/a0"
	expect "transmit queue statistics agree with -S" 'tx3.packets > 0' \
		"tx3.packets == $(counter "$A" a0 tx_queue_3_frames)"
}

make_pair
load_bpf probe
information
timestamps
tunables
data_split
coalescing
rings
channels
