#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fragmentation in the driver: UFO, and late fragmentation under wire-mtu.
#
#   $A: atap -(routed)- a0 ---- b0 :$B
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

readonly EMSGSIZE=90
pcap=$tmp/wire.pcap

ufo() {
	local family cut=("${CLEAN[@]}" 'a.tx_ufo_packets == 2' 'wire.fragments == 2 * 15')

	modprobe -q tun || true
	ip_batch "$A" "tuntap add atap mode tap vnet_hdr" "link set atap address $B_MAC up"
	set_sysctl "$A" net/ipv4/ip_forward=1 net/ipv6/conf/all/forwarding=1
	for family in 4 6; do
		inject $family to="$B" count=2 size=20000 mss=1400 pcap="$pcap"
		expect "UFO from a packet socket, IPv$family" "${cut[@]}"
	done
	inject 4 via=tap dev="$A/atap" source=198.51.100.1 to="$B" count=2 size=20000 mss=1400 pcap="$pcap"
	expect "UFO from a tap, IPv4" "${cut[@]}"
	inject 6 via=tap dev="$A/atap" source=2001:db8:1::1 to="$B" count=2 size=20000 mss=1400 pcap="$pcap"
	expect "UFO from a tap, IPv6" "${cut[@]}"
}

# late ACTION FAMILY [KEY=VALUE...]
late() {
	traffic "$@" mtu=1500 snmp="$A" pcap="$pcap"
}

wire_mtu() {
	late udp "$1" size=8000 count=5
	expect "IPv$1: a datagram crosses the stack whole and is cut in the driver" "${CLEAN[@]}" \
		'a.tx_fragmented_packets == 5' 'wire.fragments == 5 * 6' \
		'snmp.IpFragCreates + snmp.Ip6FragCreates == 0'
	late udp "$1" size=20000 count=2 ip-options
	expect "IPv$1: the stack's own fragments are cut again" "${CLEAN[@]}" 'a.tx_fragmented_packets >= 4'
	late ping "$1" size=5000
	expect "IPv$1: so is ICMP" "${CLEAN[@]}" 'a.tx_fragmented_packets == 3'
	late udp "$1" size=4000 segments=5 count=10
	expect "IPv$1: UDP_SEGMENT keeps its datagrams" "${FINISHED[@]}" 'a.tx_fragmented_packets == 10'
	late tcp "$1"
	expect "IPv$1: TCP is segmented to fit, never fragmented" "${CLEAN[@]}" \
		'wire.fragments == 0' 'wire.len_max == 1514'

	late udp "$1" size=8000 count=1 df lossy
	expect "IPv$1: a datagram that forbids it gets the ICMP error" "error == $EMSGSIZE" \
		'wire.frames == 0' 'a.tx_drop_too_big == 1' \
		'snmp.IcmpInDestUnreachs + snmp.Icmp6InPktTooBigs == 1'
	check "IPv$1: which teaches the sender the wire's MTU" prints 'mtu 1500' ip -n "$A" route get "$2"
	check "IPv$1: and gives its bytes back to BQL" bql_is_idle a0
}

make_pair
ufo
set_mtu 9000
configure a0 wire-mtu 1500
wire_mtu 4 "$B4"
wire_mtu 6 "$B6"
judge_pcap "tshark reassembles them, and finds every checksum good" "$pcap" 1500 tcp-ffff
