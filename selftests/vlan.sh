#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# VLAN and QinQ: insertion, stripping and filtering.
#
#   a0 - v100 (802.1Q)
#      \ s200 (802.1ad) - v300 (802.1Q)       and the same on b0
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# add_vlans a|b
add_vlans() {
	local batch=("link add link ${1}0 name v100 type vlan id 100"
		"link add link ${1}0 name s200 up type vlan protocol 802.1ad id 200"
		"link add link s200 name v300 type vlan id 300")

	plan_end "$1" v100 198.18.1. 2001:db8:1::
	plan_end "$1" v300 198.18.3. 2001:db8:3::
	namespace_of "$1"
	ip_batch "$REPLY" "${batch[@]}"
}

# carries TITLE NETWORK CONDITION...
carries() {
	local all=("${CLEAN[@]}" 'stack.csum_right == stack.skbs' "${@:3}")

	traffic tcp "198.18.$2.2" stack="$B/b0" least=1000 pcap="$tmp/wire.pcap"
	expect "$1: TCP over IPv4" "${all[@]}" 'a.tx_tso_packets > 0'
	traffic udp "2001:db8:$2::2" segments=10 stack="$B/b0" least=1000 pcap="$tmp/wire.pcap"
	expect "$1: UDP_SEGMENT over IPv6" "${all[@]}" 'a.tx_uso_packets == 2'
}

make_pair
load_bpf probe
add_vlans a
add_vlans b
wait_for_hosts 2001:db8:3::

offloaded=('a.tx_vlan_inserted_frames >= 20' 'b.rx_vlan_stripped_frames >= 20')
carries 802.1Q 1 "${offloaded[@]}" 'wire.tagged >= 20' 'wire.tci_min == 100' 'stack.in_band == 0'
carries QinQ 3 "${offloaded[@]}" 'wire.double_tagged >= 20' 'wire.tci_max == 200' \
	'wire.tpid_max == 0x88a8'

features a0 tx-vlan-hw-insert off tx-vlan-stag-hw-insert off
features b0 rx-vlan-hw-parse off rx-vlan-stag-hw-parse off
in_band=('a.tx_vlan_inserted_frames + b.rx_vlan_stripped_frames == 0' 'stack.in_band == stack.skbs')
carries "802.1Q in band" 1 "${in_band[@]}"
carries "QinQ in band" 3 "${in_band[@]}" 'wire.double_tagged >= 20'

features b0 rx-vlan-hw-parse on rx-vlan-filter on rx-vlan-stag-filter on
inject 4 vlan=$((5 << 13 | 100))
expect "the filter admits a known VLAN, with its priority" 'wire.tci_max == ( 5 << 13 | 100 )'
inject 4 vlan=0
expect "and priority tags" 'wire.tagged == 1'
inject 4 vlan=101
expect "it drops and counts an unknown one" 'wire.frames == 0' 'b.rx_drop_vlan_filter == 1'
inject 4 vlan=100 tpid=0x88a8
expect "it tells 802.1ad from 802.1Q" 'wire.frames == 0' 'b.rx_drop_vlan_filter == 1'
ip -n "$B" link del v100
inject 4 vlan=100
expect "and forgets a deleted VLAN" 'wire.frames == 0' 'b.rx_drop_vlan_filter == 1'

judge_pcap "tshark finds every checksum good" "$tmp/wire.pcap" 1500 tcp-ffff
