#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the receiver says of checksums, and what it does to frames: rx-csum, pad and corrupt.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

probed() {
	traffic "$@" stack="$B/b0"
}

modes() {
	local mode family

	for mode in complete none unnecessary; do
		configure b0 rx-csum $mode
		for family in 4 6; do
			probed tcp $family bytes=50000
			expect "rx-csum $mode: TCP over IPv$family" "${CLEAN[@]}" \
				"stack.$mode == stack.skbs" "b.rx_csum_$mode == b.rx_frames" \
				"stack.csum_right == stack.complete"
		done
	done
	probed udp 4 size=3000 count=2
	expect "a fragment is not verified" "${CLEAN[@]}" 'stack.none == 6'
	probed udp 4 mark=7
	expect "the sender's mark does not cross the wire" "${CLEAN[@]}" 'stack.mark_max == 0'

	features b0 rx off
	probed tcp 4 bytes=50000
	expect "ethtool -K rx off overrides rx-csum" "${CLEAN[@]}" 'stack.none == stack.skbs'
	features b0 rx on
}

# level TUNNEL LEVEL
level() {
	through "$1" udp 4 size=1200 stack="$B/b0" least=1000
	expect "csum_level is $2 in $1" "${CLEAN[@]}" 'stack.unnecessary == 20' \
		"stack.level_min == $2" "stack.level_max == $2"
}

# A UDP header counts even without a checksum, and a GRE header only with one.
levels() {
	add_tunnels vxlan{,-csum} geneve6-csum gre4{,-csum} ipip
	level vxlan 1
	level vxlan-csum 1
	level geneve6-csum 1
	level gre4 0
	level gre4-csum 1
	level ipip 0
}

padding() {
	local short=(udp 4 size=0 grow=1 count=18) summed=("${CLEAN[@]}" 'stack.csum_right == 18')

	configure b0 rx-csum complete
	probed "${short[@]}"
	expect "pad zero" "${summed[@]}" 'wire.len_min == 60' 'wire.len_max == 60' 'wire.garbage == 0' \
		'b.rx_padded_frames == 18'
	configure b0 pad garbage
	probed "${short[@]}"
	expect "pad garbage" "${summed[@]}" 'wire.len_min == 60' 'wire.garbage >= 17'
	configure b0 pad off
	probed "${short[@]}"
	expect "pad off" "${summed[@]}" 'wire.len_min == 42' 'wire.padded + b.rx_padded_frames == 0'
}

# corrupted SEED FILE
corrupted() {
	configure b0 corrupt 4 seed "$1"
	inject 4 count=100 pcap="$tmp/$2"
}

corruption() {
	corrupted 1 first
	expect "corrupt 4 damages about a quarter" 'wire.bad == b.rx_corrupted_frames' \
		'wire.bad >= 10' 'wire.bad <= 45'
	corrupted 2 other
	check "another seed flips other bits" refuses differ cmp "$tmp/first" "$tmp/other"
	corrupted 1 again
	check "the same seed flips the same bits" cmp "$tmp/first" "$tmp/again"

	configure b0 corrupt 20
	traffic tcp 6 snmp="$B"
	expect "TCP notices, and recovers" intact 'snmp.TcpInCsumErrors > 0'
}

make_pair
load_bpf probe
modes
padding
corruption
configure b0 corrupt 0 rx-csum unnecessary
levels
