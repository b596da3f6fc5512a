#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# FCoE's CRC, from a0 to b0.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# From the shortest frame to the longest
frames() {
	observe fcoe dev="$A/a0" count=12 grow=192 await=12 wire="$B/b0" a="$A/a0" b="$B/b0" "$@"
}

make_pair
set_mtu 2500
features a0 tx-checksum-fcoe-crc on
frames partial=1 pcap="$tmp/wire.pcap"
expect "the sender makes the CRC" 'a.tx_fcoe_crc_frames == 12' 'a.tx_csum_frames == 0' \
	'a.violations == 0' 'wire.unfinished == 0' 'wire.len_min == 60' 'wire.len_max == 2172'
expect "FCoE is never CHECKSUM_COMPLETE" 'b.rx_csum_none == 12'

configure a0 tx-shred 7 audit on
configure b0 rx-csum unnecessary
frames partial=1 vlan=5 pcap="$tmp/wire.pcap"
expect "rx-csum unnecessary verifies it, from pieces and in a VLAN" 'wire.tagged == 12' \
	'wire.verified == 12' 'a.tx_fcoe_crc_frames == 12' 'a.violations == 0'
judge_pcap "tshark finds every CRC good" "$tmp/wire.pcap" 2500

configure a0 audit off
frames
expect "a wrong one is delivered, unvouched for" 'wire.verified == 0' 'b.rx_csum_bad == 12'

features a0 tx-checksum-ip-generic off 2>/dev/null
check "it needs the generic checksum" prints 'fcoe-crc: off' on a0 ethtool -k a0
