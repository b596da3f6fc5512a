#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a lower device's GRO made of its frames comes up through an uplink whole, and by the same
# gates as any frame. Fraglist GRO merges UDP, and esp4_offload decrypts it.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/uplink.sh
. "$here/lib/uplink.sh"
# shellcheck source=selftests/lib/ipsec.sh
. "$here/lib/ipsec.sh"

readonly OTHER_MAC=02:00:00:00:00:99

# burst ADDRESS [KEY=VALUE...]: 20 datagrams. What GRO made of them is reported as wire.*.
burst() {
	inward udp "$1" size=1000 segments="$per_send" wire="$A/alow" "${@:2}"
}

# route_to_a ADDRESS DEVICE MAC: how $B sends to that address from now on.
route_to_a() {
	ip_batch "$B" "route replace $1 dev $2 src ${1%1}2" "neighbour replace $1 lladdr $3 dev $2"
}

# gates TITLE ADDRESS CONDITION...: the conditions show that GRO has done its part.
gates() {
	burst "$2"
	expect "$1 arrive, and are counted" intact 'a.rx_frames == 20' 'a.drops == 0' "${@:3}"

	ip -n "$A" link set a0 xdpdrv pinned "$pins/drop"
	burst "$2" lossy
	expect "$1 meet XDP" 'received == 0' 'a.rx_xdp_drop + a.rx_lower_xdp_consumed == 20' "${@:3}"
	ip -n "$A" link set a0 xdpdrv off

	route_to_a "$2" v100 $A_MAC
	burst "$2" lossy
	expect "$1 meet the VLAN filter" 'received + a.rx_frames == 0' 'a.rx_drop_vlan_filter == 20'

	route_to_a "$2" b0 $A_MAC
	ip -n "$A" link set a0 address $OTHER_MAC
	burst "$2" lossy
	expect "$1 for the lower device's address are another host's" 'received == 0' \
		'a.rx_frames == 20' "${@:3}"
	route_to_a "$2" b0 $OTHER_MAC
	burst "$2"
	expect "$1 for the uplink's own address are this host's" intact "${@:3}"
	route_to_a "$2" b0 $A_MAC
	bring_up a a0
}

# A policy refuses whatever does not show that it was decrypted.
decrypted() {
	local side batch

	for side in a b; do
		batch=()
		plan_networks $side ${side}0 198.18.1. 2001:db8:1::
		namespace_of $side
		ip_batch "$REPLY" "${batch[@]}"
	done
	protect esp 198.18.1.{1,2}
	protect esp 2001:db8:1::{1,2} "$A6" "$B6"
	inward tcp 2001:db8:1::1 bytes=30000
	expect "TCP in an ESP tunnel keeps its secpath" intact 'a.rx_lower_bypassed > 0'
	# The stack refuses UDP_SEGMENT under IPsec.
	per_send=1
	gates "decrypted datagrams" 198.18.1.1 'wire.len_max == 1042'
}

add_lower veth
features b0 tx off
features alow gro on rx-gro-list on
add_uplink
features a0 rx-vlan-filter on
add_vlan b 100
load_bpf xdp
per_send=10
if kernel_at_least 6 11; then
	gates "merged datagrams" "$A4" 'wire.oversize > 0'
else
	skip "merged datagrams" "before Linux 6.11, UDP_SEGMENT needs checksum offload"
fi
if modprobe -qa esp4_offload esp6_offload; then
	decrypted
else
	skip "decrypted datagrams" "the kernel has no ESP offload"
fi
