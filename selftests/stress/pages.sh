#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Pages that change while they are being sent. The bytes that arrive may be any
# mixture of old and new, but each checksum must be that of those bytes.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

rewritten() {
	stress wire="$B/b0" snmp="$B" a="$A/a0" -- \
		rewrite "$2" "$A" "$B" "$3" "${REWRITTEN_BYTES:-400000}"
	expect "$1" 'status == 0' 'changes > 1' 'wire.frames > 0' 'wire.missed == 0' 'wire.bad == 0' \
		'snmp.TcpInCsumErrors == 0' 'snmp.UdpInCsumErrors == 0' 'snmp.Udp6InCsumErrors == 0' \
		"${@:4}"
}

make_pair
rewritten "sendfile" sendfile "$B4" 'a.tx_tso_packets > 0' 'a.tx_sg_packets > 0'
rewritten "MSG_ZEROCOPY" zerocopy "$B6" 'a.tx_tso_packets > 0' 'a.tx_sg_packets > 0'

# The first fragment carries a checksum over bytes that are copied later.
set_mtu 9000
configure a0 wire-mtu 1500
rewritten "MSG_ZEROCOPY with late fragmentation" datagram "$B4" 'a.tx_fragmented_packets > 0'
