#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Receive coalescing: GRO, rx-gro-hw and LRO.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

# merges FEATURE CONDITION...
merges() {
	local family layout

	make_pair
	features b0 "$1" on
	# TCP sizes its packets by its rate, so on a slow machine they would be short.
	set_sysctl "$A" net/ipv4/tcp_min_tso_segs=10
	for family in 4 6; do
		traffic tcp $family stack="$B/b0"
		expect "$1 merges TCP over IPv$family" intact 'stack.gso > 0' 'stack.len_max > 10000' \
			'stack.skbs < b.rx_frames' 'a.tx_frames == b.rx_frames' 'b.drops == 0' \
			"stack.mss_max == ( $family == 4 ? 1448 : 1428 )" "${@:2}"
	done
	traffic udp 4 segments=20 stack="$B/b0"
	expect "$1 leaves UDP alone" "${CLEAN[@]}" 'stack.skbs == 20'

	for layout in paged split; do
		configure b0 rx-layout $layout
		traffic tcp 4 stack="$B/b0"
		expect "$1 with rx-layout $layout" intact 'stack.gso > 0'
	done

	configure b0 rx-layout linear corrupt 25
	traffic tcp 4 snmp="$B" stack="$B/b0"
	expect "$1 merges no frame with a bad checksum" intact 'stack.gso > 0' 'snmp.TcpInCsumErrors > 0'
}

exclusions() {
	make_pair
	features b0 rx-gro-hw on lro on 2>/dev/null || true
	check "rx-gro-hw excludes LRO" prints 'large-receive-offload: off.*rx-gro-hw: on' on b0 ethtool -k b0
	features b0 lro off rx off
	check "rx-gro-hw needs rx-checksum" prints 'rx-gro-hw: off' on b0 ethtool -k b0
}

# bridged FILE: 40 frames and a short one, through the bridge.
bridged() {
	inject "$family" tcp cwr size=40500 mss=1000 b="$M/m0" await=41 pcap="$tmp/$1$family"
}

reversible() {
	local family

	make_chain
	ip_batch "$M" "link add br0 up type bridge mcast_snooping 0" "link set m"{0,1}" master br0"
	for family in 4 6; do
		features m0 rx-gro-hw off 2>/dev/null || true
		bridged plain
		features m0 rx-gro-hw on
		bridged merged
		expect "IPv$family: rx-gro-hw merges before a bridge" 'b.rx_gro_hw_frames >= 40' 'wire.good == 41'
		check "IPv$family: and segmenting gives the frames back" cmp "$tmp"/{plain,merged}$family
	done
}

# Over the bridge that "reversible" left, so the merged packets are also cut again.
tunnels() {
	local name names=(vxlan vxlan-csum geneve6-csum gre4-csum ip6tnl)

	add_tunnels "${names[@]}"
	ip_batch "$M" "link add vxlan0 up type vxlan id 99 dstport 4789" "link add geneve0 up type geneve external"
	for name in "${names[@]}"; do
		through "$name" tcp 4 b="$M/m0" snmp="$B"
		expect "rx-gro-hw merges $name, and a bridge restores it" "${CLEAN[@]}" 'b.rx_gro_hw_frames > 50'
	done
	features m0 gro on
	for name in vxlan-csum gre4-csum; do
		through "$name" tcp 6 b="$M/m0"
		expect "and with the stack's GRO on too, $name" "${CLEAN[@]}" 'b.rx_gro_hw_frames > 50'
	done
	features b0 rx-gro-hw on
	for name in "${names[@]}"; do
		through "$name" tcp 4 wire= snmp="$B"
		expect "$name takes what was merged" intact 'b.rx_gro_hw_frames > 50' \
			'snmp.TcpInCsumErrors + snmp.UdpInCsumErrors == 0'
	done
}

# Each of these frames is sent, and polled for, alone.
waiting() {
	make_pair
	configure b0 rx-gro-hw on rx-gro-usecs 100000
	inject 4 tcp count=30 size=100 await=1
	expect "rx-gro-usecs keeps a packet open, and then sends it on" 'b.rx_gro_hw_packets > 0'
}

load_bpf probe
merges gro 'b.rx_gro_hw_packets + b.rx_lro_packets == 0'
merges rx-gro-hw 'stack.typed_gso == stack.gso' 'b.rx_gro_hw_packets == stack.gso' \
	'b.rx_gro_hw_frames > b.rx_gro_hw_packets'
merges lro 'stack.typed_gso == 0' 'b.rx_lro_packets == stack.gso' 'b.rx_lro_frames > b.rx_lro_packets'
exclusions
reversible
tunnels
waiting
