#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The life cycle of a pair: creation, carrier, MTU, namespaces, settings and deletion.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

readonly EINVAL=22 ERANGE=34

absent() {
	refuses 'does not exist' ip -n "$1" link show "$2"
}

both_absent() {
	absent "$A" a0 && absent "$B" b0
}

creation() {
	setup_ns A B
	IP_LIB_DIR=$tmp ip -n "$A" link add s0 type wirenic
	check "stock ip makes NAME and NAMEp" prints 's0p@s0: .*s0@s0p: |s0@s0p: .*s0p@s0: ' \
		ip -n "$A" link show type wirenic

	ip -n "$A" link add p0 type wirenic peer name p1 netns "$B" mtu 4000 address "$B_MAC"
	check "the plugin takes veth's peer syntax" prints "mtu 4000 .*$B_MAC.* link-netns $A" \
		ip -n "$B" link show p1

	in_ns "$A" wirenic add w0 peer w1 netns "$B" pad garbage
	configure_one_end

	check "a peer's name must be free" refuses 'in use' \
		ip -n "$A" link add q0 type wirenic peer name p1 netns "$B"
	check "the two ends cannot share one" refuses 'in use' \
		ip -n "$A" link add q0 type wirenic peer name q0
	check "and then neither end is left" absent "$A" q0
}

configure_one_end() {
	check "settings given at creation reach both ends" prints 'pad +garbage' wirenic show "$B/w1"
	wirenic set "$A/w0" pad off
	check "a later setting reaches its end" prints 'pad +off' wirenic show "$A/w0"
	check "and no other" prints 'pad +garbage' wirenic show "$B/w1"
}

carrier() {
	make_pair
	ip -n "$B" link set b0 down
	check "an end loses carrier when its peer goes down" \
		wait_until prints NO-CARRIER ip -n "$A" link show a0
	start_ends
	traffic tcp 4
	expect "and carries traffic when the peer is back" "${CLEAN[@]}"
}

# Every exact count of frames in these scripts rests on the first of these.
neighbours() {
	traffic run 4 -- sh -c "wirenic set $A/a0 pad zero && wirenic set $B/b0 pad zero && sleep 1"
	expect "the scripts' links send nothing of their own" 'status == 0' 'a.tx_frames + b.tx_frames == 0'

	ip_batch "$A" "link set a0 down" "link set a0 arp on multicast on up" "address add $A6/64 dev a0 nodad"
	ip_batch "$B" "link set b0 down" "link set b0 arp on multicast on up" "address add $B6/64 dev b0 nodad"
	wait_up "$A" a0
	wait_for_hosts "${A6%1}"
	traffic ping 4
	expect "ARP finds the peer" intact 'wire.frames > 3'
	traffic ping 6 snmp="$A"
	expect "and so does neighbour discovery" intact 'snmp.Icmp6InNeighborAdvertisements > 0'
}

# refused TYPE:VALUE NAME: the message first asks for pad off, which must not happen either.
refused() {
	observe set dev="$A/a0" attributes="8:2,$1"
	expect "$2 is refused, with a message" "error == $EINVAL || error == $ERANGE" explained
}

bad_settings() {
	local before

	before=$(wirenic show --json "$A/a0")
	refused 2:3 "an unknown rx-csum"
	refused 3:7 "an unknown rx-layout"
	refused 4:13 "rx-head 13"
	refused 5:65536 "rx-chunk 65536"
	refused 6:64 "rx-align 64"
	refused 9:67 "wire-mtu 67"
	refused 12:2047 "tso-max-size 2047"
	refused 12:524281 "tso-max-size 524281"
	refused 14:2 "audit 2"
	check "a refused message changes nothing" test "$before" = "$(wirenic show --json "$A/a0")"
	observe set dev="$A/a0" attributes=8:2,6:63
	check "one with good values does" prints 'rx-align +63.*pad +off' wirenic show "$A/a0"
}

oversize() {
	local tracer=/sys/kernel/tracing/instances/wirenic-$$

	if mkdir "$tracer" 2>/dev/null; then
		at_exit rmdir "$tracer"
		echo 1 >"$tracer/events/wirenic/wirenic_drop/enable"
	fi
	ip -n "$A" link set a0 mtu 9000
	traffic udp 4 size=8000 lossy
	expect "a frame over the receiver's MTU is dropped and counted" 'received == 0' \
		'b.rx_drop_oversize == 20' 'a.tx_frames == b.rx_frames + 20'
	if [[ -d $tracer ]]; then
		check "and traced" grep -q 'dev=b0 counter=rx_drop_oversize .* len=8042' "$tracer/trace"
	else
		skip "and traced" "tracefs is not mounted"
	fi
}

mtu() {
	make_pair
	check "MTU 67 is refused" refuses 'less than device minimum' ip -n "$A" link set a0 mtu 67
	check "MTU 65536 is refused" refuses 'greater than device maximum' \
		ip -n "$A" link set a0 mtu 65536

	oversize
	set_mtu 65535
	traffic udp 4 size=65507 count=3
	expect "MTU 65535 carries the longest datagram" "${CLEAN[@]}" 'wire.len_max == 65549'
	traffic tcp 6
	expect "MTU 65535 carries TCP" "${CLEAN[@]}" 'wire.len_max > 9000'

	set_mtu 68
	traffic udp 4 size=40 segments=10
	expect "MTU 68 carries UDP_SEGMENT" "${CLEAN[@]}" 'a.tx_uso_packets == 2' 'wire.len_max == 82'
}

namespaces_and_deletion() {
	make_pair
	ip -n "$B" link del b0
	check "deleting the peer deletes both ends" both_absent
	make_pair
	ip -n "$A" link del a0
	check "deleting the first end deletes both" both_absent

	make_pair
	setup_ns C
	ip -n "$B" link set b0 netns "$C"
	B=$C
	start_ends
	traffic tcp 6
	expect "an end works after it has moved to another namespace" "${CLEAN[@]}"
	ip netns del "$C"
	check "deleting one end's namespace deletes the other end" wait_until absent "$A" a0
}

creation
carrier
neighbours
bad_settings
mtu
namespaces_and_deletion
