#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# SCTP: the CRC32c, and segmentation by the sender's own boundaries.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

make_pair
load_bpf probe
for family in 4 6; do
	traffic sctp $family size=20000 stack="$B/b0" least=200 pcap="$tmp/wire.pcap"
	expect "large messages over IPv$family" "${CLEAN[@]}" 'a.tx_sctp_gso_packets > 0' \
		'a.tx_crc32c_frames >= 200000 / 1500'
	expect "are never CHECKSUM_COMPLETE" 'stack.skbs > 0' 'stack.complete == 0'
	traffic sctp $family bytes=50000 size=333 pcap="$tmp/wire.pcap"
	expect "bundled messages over IPv$family" "${CLEAN[@]}" 'a.tx_crc32c_frames > 0'
done

configure b0 rx-csum unnecessary
traffic sctp 4 bytes=50000 stack="$B/b0"
expect "rx-csum unnecessary verifies the CRC" "${CLEAN[@]}" 'stack.unnecessary == stack.skbs'
configure b0 corrupt 30 seed 3
traffic sctp 4 bytes=150000 size=1400 stack="$B/b0"
expect "and not a wrong one" intact 'wire.bad > 0' 'wire.bad_verified == 0' 'b.rx_csum_bad > 0'

configure b0 corrupt 0
configure a0 tx-shred 7
traffic sctp 6 bytes=40000 size=20000 pcap="$tmp/wire.pcap"
expect "tx-shred keeps the boundaries" "${CLEAN[@]}" 'a.tx_shredded > 0'

judge_pcap "tshark finds every CRC good" "$tmp/wire.pcap"
