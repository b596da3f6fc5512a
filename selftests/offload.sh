#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The main promise. With nothing configured, the sender keeps its offloads and the peer receives
# finished frames.
#
#   $A: a0 ---- b0 :$B
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

pcap=$tmp/wire.pcap

make_pair veth
traffic tcp 4
expect "for comparison, veth delivers unfinished packets over the MTU" \
	intact 'wire.oversize > 0' 'wire.unfinished > 0' 'wire.bad > 0'

make_pair
for family in 4 6; do
	for source in seed sendfile zerocopy; do
		traffic tcp $family $source pcap="$pcap"
		expect "TCP over IPv$family, from ${source/seed/memory}" "${CLEAN[@]}" \
			'a.tx_tso_packets > 0' 'a.tx_gso_frames > a.tx_tso_packets' 'wire.len_max == 1514'
	done

	traffic tcp $family mss=537 size=9999 bytes=100001 pcap="$pcap"
	expect "TCP over IPv$family, with odd sizes" "${CLEAN[@]}" \
		'a.tx_tso_packets > 0' 'wire.payload_max <= 537'

	for variant in seed zerocopy; do
		traffic udp $family count=90 segments=45 size=1399 $variant pcap="$pcap"
		expect "UDP_SEGMENT over IPv$family, ${variant/seed/plain}" "${CLEAN[@]}" \
			'received == 90' 'a.tx_uso_packets == 2' 'a.tx_gso_frames == 90'
	done

	traffic udp $family count=100 size=1 grow=14 pcap="$pcap"
	expect "single datagrams over IPv$family get their checksum" "${CLEAN[@]}" \
		'a.tx_csum_frames >= 100' 'a.tx_gso_frames == 0' 'b.rx_csum_complete >= 100'
done

traffic udp 4 segments=10 ip-options pcap="$pcap"
expect "segmentation after IPv4 options" "${CLEAN[@]}" 'a.tx_uso_packets == 2'
inject 6 tcp size=20000 mss=1000 ip-options pcap="$pcap"
expect "segmentation after an IPv6 extension header" 'wire.good == 20' 'a.tx_tso_packets == 1'

traffic tcp "$A4" from="$B" to="$A" wire="$A/a0" a="$B/b0" b="$A/a0" pcap="$pcap"
expect "the other direction is the same" "${CLEAN[@]}" 'a.tx_tso_packets > 0'

traffic udp 4 count=40 segments=20 size=1000
expect "both ends count what the wire carried" 'a.tx_packets == 2' 'wire.frames == 40' \
	'a.tx_frames == 40' 'b.rx_frames == 40' 'a.tx_bytes == 40 * 1042' 'b.rx_bytes == 40 * 1042'

judge_pcap "tshark finds every checksum good and no frame over the MTU" "$pcap" 1500 tcp-ffff
