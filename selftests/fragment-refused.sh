#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Late fragmentation leaves uncut what may not be cut, and its sender learns the wire's MTU.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/ipsec.sh
. "$here/lib/ipsec.sh"

make_jumbo_pair() {
	make_pair wirenic mtu 9000
}

# refused TITLE ADDRESS CONDITION...
refused() {
	expect "$1 is not cut" 'a.tx_drop_too_big > 0' 'a.tx_fragmented_packets + a.tx_tso_packets == 0' "${@:3}"
	check "$1: the sender learns the MTU" wait_until prints 'mtu 1500' ip -n "$A" route get "$2"
}

forget_mtus() {
	ip -n "$A" route flush cache
	ip -n "$A" -6 route flush cache
}

# signed TITLE [KEY=VALUE...]
signed() {
	local family source address

	for family in 4 6; do
		source=A$family address=B$family
		traffic tcp $family bytes=30000 mtu=1500 source="${!source}" "${@:2}"
		refused "$1 over IPv$family" "${!address}" "${FINISHED[@]}"
	done
	forget_mtus
}

has_tcp_ao() {
	! refuses 'not available' "$helper" tcp from="$A" to="$B" address=$B4 source=$A4 sign=ao bytes=1
}

# under KIND [OPTION...]: the master is there before wire-mtu is set.
under() {
	local family address

	make_jumbo_pair
	if ! ip -n "$A" link add amaster mtu 9000 type "$@"; then
		skip "under a $1" "the kernel has none"
		return
	fi
	ip_batch "$A" "address flush dev a0" "link set a0 down" "link set a0 master amaster" "link set a0 up"
	bring_up a amaster
	wait_up "$A" a0
	wait_up "$B" b0
	wait_until prints intact=1 "$helper" ping from="$A" address=$B6 count=1 patience=1
	configure a0 wire-mtu 1500
	for family in 4 6; do
		address=B$family
		traffic udp $family size=4000 count=1 df lossy mtu=1500
		refused "under a $1, IPv$family with DF" "${!address}" 'received + wire.frames == 0'
	done
	ip -n "$A" link del amaster
}

make_jumbo_pair
configure a0 wire-mtu 1500
traffic udp 6 size=4000 count=1 dontfrag lossy mtu=1500
refused "a datagram with IPV6_DONTFRAG" $B6 'received + wire.frames == 0'
forget_mtus

signed TCP-MD5 sign=md5
ip -n "$A" link set lo down
signed "without lo, TCP-MD5" sign=md5
ip -n "$A" link set lo up
if has_tcp_ao >/dev/null; then
	signed TCP-AO sign=ao
else
	skip TCP-AO "the kernel has none"
fi

modprobe -q bonding max_bonds=0 || true
under bond mode active-backup
under bridge mcast_snooping 0

make_jumbo_pair
configure a0 wire-mtu 1500
protect ah $A4 $B4
protect ah $A6 $B6
signed "TCP in AH"
