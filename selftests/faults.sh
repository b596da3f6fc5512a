#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Hardware that misbehaves: tx-fault and rx-fault. The receiving kernel is the judge.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

# breaks NAME TUNNEL [KEY=VALUE...]
breaks() {
	through "$2" udp 4 size=1000 count=6 lossy snmp="$B" "${@:3}"
	expect "$1" 'received == 0' 'a.tx_fault_frames == 6' 'snmp.UdpInCsumErrors == 6'
}

# spares NAME TUNNEL
spares() {
	through "$2" udp 4 size=1000 count=6
	expect "$1" "${CLEAN[@]}" 'a.tx_fault_frames == 0'
}

sending() {
	add_tunnels vxlan geneve odd-port gre4
	configure a0 profile vmxnet3-faulty
	breaks "tunnel-csum leaves the checksum in VXLAN wrong" vxlan
	spares "but not in GRE" gre4
	traffic udp 4
	expect "or outside a tunnel" "${CLEAN[@]}" 'a.tx_fault_frames == 0'
	features a0 tx-udp_tnl-segmentation off
	spares "turning tunnel offload off cures it" vxlan

	configure a0 profile default tx-fault tunnel-port
	breaks "tunnel-port does so in each segment for another port" odd-port segments=3
	spares "and spares VXLAN's own" vxlan
	spares "and Geneve's" geneve
	configure a0 tx-fault none
}

receiving() {
	local mode

	for mode in complete unnecessary; do
		configure b0 rx-csum $mode rx-fault bad-as-good
		configure a0 tx-fault tunnel-csum
		through vxlan udp 4 size=1000 count=6
		expect "bad-as-good vouches for a wrong checksum under rx-csum $mode" intact \
			'wire.bad == 6' 'b.rx_fault_frames == 6'
	done
	features b0 rx off
	breaks "turning rx off cures it" vxlan

	configure b0 profile default rx-fault unsummed-pad pad garbage
	inject 4 size=1 count=5 stack="$B/b0"
	expect "unsummed-pad gives padded frames a wrong sum" 'stack.complete == 5' \
		'stack.csum_right + b.rx_fault_frames == 5' 'b.rx_fault_frames > 0'
	inject 4 size=100 count=5 stack="$B/b0"
	expect "and others the right one" 'stack.csum_right == 5' 'b.rx_fault_frames == 0'
}

make_pair
load_bpf probe
sending
expecting_csum_failures receiving
