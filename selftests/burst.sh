#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# How large a packet the stack hands over: BIG TCP, gso_max_size, gso_max_segs and tso-max-size.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

readonly IFLA_GSO_IPV4_MAX_SIZE=63

# Without these, TCP would size its packets by the speed of the machine.
hurry() {
	local windows='initcwnd 1000 initrwnd 1000'

	set_sysctl "$A" net/ipv4/tcp_tso_rtt_log=31 net/ipv4/tcp_limit_output_bytes=4000000
	ip_batch "$A" "route add $B4 dev a0 $windows" "route add $B6 dev a0 $windows"
	ip_batch "$B" "route add $A4 dev b0 $windows" "route add $A6 dev b0 $windows"
}

# big NAME FAMILY
big() {
	traffic tcp "$2" bytes=4000000 size=1000000 lockstep qdisc="$A/a0"
	expect "$1" "${CLEAN[@]}" 'qdisc.len_max > 500000'
}

make_pair
load_bpf probe
hurry

traffic tcp 6 bytes=400000 size=100000 lockstep qdisc="$A/a0"
expect "packets stay within 64 KB by default" "${CLEAN[@]}" \
	'qdisc.len_max > 60000' 'qdisc.len_max <= 65536 + 14'

ip -n "$A" link set a0 gso_max_size 524280
big "BIG TCP over IPv6, to 512 KB" 6
if kernel_at_least 6 3; then
	observe set dev="$A/a0" generic attributes=$IFLA_GSO_IPV4_MAX_SIZE:524280
	big "BIG TCP over IPv4, to 512 KB" 4
else
	skip "BIG TCP over IPv4, to 512 KB" "it came with Linux 6.3"
fi

ip -n "$A" link set a0 gso_max_size 16384
traffic tcp 4 qdisc="$A/a0"
expect "gso_max_size limits the burst" "${CLEAN[@]}" 'qdisc.len_max > 14000' 'qdisc.len_max <= 16384'

ip -n "$A" link set a0 gso_max_size 65536 gso_max_segs 4
traffic tcp 4 qdisc="$A/a0"
expect "gso_max_segs limits the burst" "${CLEAN[@]}" 'qdisc.len_max == 66 + 4 * 1448'
ip -n "$A" link set a0 gso_max_segs 1
traffic tcp 4
expect "gso_max_segs 1 leaves nothing to cut" "${CLEAN[@]}" 'a.tx_tso_packets == 0'

ip -n "$A" link set a0 gso_max_segs 1000
configure a0 tso-max-size 8192
traffic tcp 6 qdisc="$A/a0"
expect "tso-max-size limits what TCP builds" "${CLEAN[@]}" 'qdisc.len_max <= 8192' 'a.tx_tso_packets > 0'
check "and what gso_max_size may be" refuses 'Invalid|too big' ip -n "$A" link set a0 gso_max_size 8193
inject 4 tcp size=20000 mss=1000
expect "a longer packet from elsewhere is left to the stack" 'wire.good == 20' 'a.drops == 0' \
	'a.tx_tso_packets == 0'
