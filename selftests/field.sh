#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Situations from public bug reports, in which veth or a real NIC let its users down.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

#   $A: a0 ---- m0 (the switch) m1 ---- b0 :$B
userspace_switch() {
	local switch

	make_chain
	spawn "$M" "$helper" switch left="$M/m0" right="$M/m1" >"$tmp/switch"
	switch=$!
	wait_until test -s "$tmp/switch"

	traffic tcp 4 wire="$M/m0"
	expect "TCP crosses a userspace switch, which sees no unfinished checksum" "${CLEAN[@]}"
	traffic tcp 4 bytes=2000 wire="$M/m0"
	expect "an inline IDS can send a 2,000-byte reply on" "${CLEAN[@]}" 'a.tx_tso_packets > 0'
	stop $switch
}

xdp_redirect() {
	ip_batch "$M" "link set m"{0,1}" xdpdrv pinned $pins/cross"
	traffic tcp 4 b="$M/m0"
	expect "XDP redirects TCP between two links" "${CLEAN[@]}" 'b.rx_xdp_redirect > 100'
	ip_batch "$M" "link set m"{0,1}" xdpdrv off"
}

lro_and_a_bridge() {
	features m0 lro on
	features m1 rx-gro-hw on
	ip_batch "$M" "link add br0 up type bridge mcast_snooping 0" "link set m"{0,1}" master br0"
	check "joining a bridge turns LRO off" prints 'large-receive-offload: off' on m0 ethtool -k m0
	check "and leaves rx-gro-hw on" prints 'rx-gro-hw: on' on m1 ethtool -k m1
	traffic tcp "$A4" from="$B" to="$A" wire="$A/a0" a="$M/m0" b="$M/m1"
	expect "whose packets are forwarded as right frames" "${CLEAN[@]}" 'b.rx_gro_hw_packets > 0' \
		'a.tx_tso_packets > 0'
}

stop_dhclient() {
	wait_until test -s "$tmp/dhclient.pid" && kill "$(<"$tmp/dhclient.pid")"
}

dhcp() {
	local name="dhclient takes a lease" server

	if ! hash dhclient dnsmasq 2>/dev/null; then
		skip "$name" "needs dhclient and dnsmasq"
		return
	fi
	spawn "$A" dnsmasq --no-daemon --conf-file=/dev/null --port=0 --no-ping --leasefile-ro \
		--interface=a0 --dhcp-range=192.0.2.77,192.0.2.77 2>"$tmp/dnsmasq"
	server=$!
	wait_until grep -q 'IP range' "$tmp/dnsmasq"

	traffic run 4 -- "$helper" in "$B" dhclient -1 -cf /dev/null -sf /bin/true \
		-lf "$tmp/leases" -pf "$tmp/dhclient.pid" b0 2>/dev/null
	stop_dhclient
	stop $server
	expect "a DHCP server's replies are finished" 'status == 0' 'a.tx_csum_frames >= 2' \
		'wire.good >= 2' 'wire.unfinished + wire.bad == 0'
	check "$name" grep -q 'fixed-address 192.0.2.77' "$tmp/leases"
}

flipped_bits() {
	local mode

	for mode in unnecessary none complete; do
		configure b0 rx-csum $mode corrupt 1
		traffic udp 4 count=100 lossy stack="$B/b0" least=1000 snmp="$B"
		expect "rx-csum $mode never vouches for a flipped bit, and the stack drops it" \
			'wire.bad >= 100' 'wire.verified + stack.unnecessary == 0' \
			'stack.csum_right == stack.complete' 'received == 0' 'snmp.UdpInErrors == 100'
	done
	configure b0 corrupt 0
}

udp_segment() {
	traffic udp 4 segments=10
	expect "UDP_SEGMENT works, and gives finished frames" "${CLEAN[@]}" 'a.tx_uso_packets == 2'
}

padded_sums() {
	configure b0 pad garbage
	traffic udp 4 size=0 grow=1 count=19 stack="$B/b0"
	expect "skb->csum covers the padding of 0 to 18 bytes of UDP" "${CLEAN[@]}" \
		'wire.garbage >= 17' 'stack.skbs >= 19' 'stack.csum_right == stack.skbs'
}

tagged_sums() {
	local stripping in_band=1

	for stripping in off on; do
		features b0 rxvlan $stripping
		inject 4 vlan=5 size=5 stack="$B/b0"
		expect "skb->csum is right with tag stripping $stripping" 'stack.csum_right == 1' \
			"stack.in_band == $((in_band--))"
	done
}

transmit_limits() {
	configure a0 tx-min-mss 200 tx-max-frags 4
	traffic udp 4 segments=10 size=200
	expect "an MSS at tx-min-mss is offloaded" "${CLEAN[@]}" 'a.tx_uso_packets == 2'
	traffic udp 4 segments=10 size=199
	expect "one below it falls back, and nothing is lost" "${FINISHED[@]}" \
		'a.tx_uso_packets == 0' 'a.tx_fallback_min_mss == 2'

	traffic udp 4 segments=10 size=1000 zerocopy pieces=4 qdisc="$A/a0"
	expect "as many frags as tx-max-frags go as they are" "${CLEAN[@]}" 'qdisc.frags_max == 4' \
		'a.tx_collapsed == 0'
	traffic udp 4 segments=10 size=1000 zerocopy pieces=5 qdisc="$A/a0"
	expect "one more falls back, and nothing is lost" "${FINISHED[@]}" 'qdisc.frags_max == 5' \
		'a.tx_collapsed + a.tx_fallback_max_frags == 2'
	configure a0 tx-min-mss 0 tx-max-frags 0
}

vxlan_ports() {
	local name

	add_tunnels {vxlan,odd-port}{,-csum}
	for name in {vxlan,odd-port}{,-csum}; do
		through "$name" tcp 4 bytes=50000 pcap="$tmp/vxlan.pcap"
		expect "VXLAN, $name: inner and outer checksums are valid" "${CLEAN[@]}" \
			'wire.tunnelled > 30' 'a.tx_tunnel_gso_packets > 0'
	done
	judge_pcap "tshark agrees" "$tmp/vxlan.pcap" 1500 tcp-ffff zero-udp=vxlan:{1,5}
}

load_bpf probe
load_bpf xdp
userspace_switch
xdp_redirect
lro_and_a_bridge

make_pair
udp_segment
flipped_bits
padded_sums
tagged_sums
transmit_limits
dhcp
vxlan_ports
