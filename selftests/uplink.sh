#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Uplink mode: the engine in front of another device.
#
#   $A: a0 on alow ---- b0 :$B
#
# The wire is a veth pair without offloads, and then two NICs that are cabled together: those of
# tools/vm --nics, or the two that WIRENIC_NICS names. They lose their addresses.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/uplink.sh
. "$here/lib/uplink.sh"
# shellcheck source=selftests/lib/nics.sh
. "$here/lib/nics.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

# carries TITLE
carries() {
	local pcap=$tmp/$1.pcap right=("${FINISHED[@]}" 'a.drops + a.violations == 0')

	traffic tcp 4 b= pcap="$pcap"
	expect "$1: TCP is cut before the lower device" "${right[@]}" 'a.tx_tso_packets > 0'
	traffic udp 6 segments=10 b= pcap="$pcap"
	expect "$1: so is UDP_SEGMENT" "${right[@]}" 'a.tx_uso_packets == 2'

	configure a0 tx-shred 211
	traffic tcp 6 bytes=50000 b= pcap="$pcap"
	expect "$1: tx-shred hands it awkward chains" "${right[@]}" 'a.tx_shredded > 0'
	configure a0 tx-shred 0 rx-layout paged
	inward tcp "$A4" stack="$A/a0" least=1000
	expect "$1: frames come up through the receive settings" intact 'stack.head_max == 14' \
		'a.rx_frames > 100' 'stack.csum_right == stack.skbs'

	ip -n "$A" link set a0 mtu 9000
	traffic udp 4 size=8000 count=3 b= pcap="$pcap"
	expect "$1: an MTU above the lower device's fragments late" "${right[@]}" \
		'a.tx_fragmented_packets == 3'
	judge_pcap "$1: tshark finds every checksum good" "$pcap" 1500 tcp-ffff
}

over_veth() {
	add_lower veth
	features alow tx off
	features b0 tx off
	add_uplink
	check "an uplink takes its lower device's address" prints "a0@alow.*$A_MAC" ip -n "$A" link show a0
	check "a device takes one uplink" refuses 'already goes' \
		ip -n "$A" link add link alow name a1 type wirenic
	carries veth

	features alow tx on
	traffic tcp 4 b=
	expect "a lower device's checksum offload is used" intact 'wire.oversize == 0' \
		'a.tx_csum_deferred_frames > 100' 'wire.unfinished > 100'
	features alow tx off

	# A wire cannot be told to wait, so here the receive ring can overflow.
	on a0 ethtool -G a0 rx 16
	on a0 ethtool -C a0 rx-usecs 200000
	inward udp "$A4" count=50 lossy
	expect "a full receive ring drops and counts" 'a.rx_drop_lower > 0' 'a.rx_drop_lower <= 50 - 16'
	check "as missed, not as dropped" prints "^$(counter "$A" a0 rx_drop_lower).0\$" \
		ip netns exec "$A" cat /sys/class/net/a0/statistics/rx_{missed_errors,dropped}
	on a0 ethtool -C a0 rx-usecs 0

	ip -n "$A" link del alow
}

# finishes_inner_checksums DRIVER: for one that offers checksums, but not in tunnels.
finishes_inner_checksums() {
	add_tunnels vxlan
	traffic tcp 4 bytes=30000 b= qdisc="$A/alow" least=1000
	expect "$1: a plain checksum is left to it" "${FINISHED[@]}" 'qdisc.partial > 20'
	through vxlan tcp 4 bytes=30000 b= qdisc="$A/alow" least=1000
	expect "$1: a checksum in a tunnel is finished for it" "${FINISHED[@]}" 'qdisc.skbs > 20' \
		'qdisc.partial == 0'
}

# over_nic LOWER OTHER
over_nic() {
	local driver

	driver_of "$1"
	driver=$REPLY
	borrow_nic "$1" alow
	borrow_nic "$2" b0
	# The watcher must see the wire's frames.
	features b0 gro off
	add_uplink
	[[ $driver != @(e1000|8139cp) ]] || finishes_inner_checksums "$driver"
	carries "$driver"
	ip -n "$A" link del a0
	return_nics
}

load_bpf probe
over_veth
find_nics
if ((${#nics[@]} == 2)); then
	over_nic "${nics[0]}" "${nics[1]}"
	over_nic "${nics[1]}" "${nics[0]}"
else
	skip "over real NICs" "needs tools/vm --nics or WIRENIC_NICS"
fi
