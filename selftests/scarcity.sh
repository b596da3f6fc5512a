#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Awkward transmit chains and failed allocations: tx-shred, tx-max-frags and alloc-fail.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

make_pair
configure a0 tx-shred 1
for family in 4 6; do
	traffic tcp $family bytes=20000
	expect "tx-shred 1: TCP over IPv$family" "${CLEAN[@]}" 'a.tx_shredded > 0' 'a.tx_tso_packets > 0'
	traffic udp $family count=6 segments=3 size=1001
	expect "tx-shred 1: UDP over IPv$family" "${CLEAN[@]}" 'a.tx_shredded == 2' \
		'a.tx_uso_packets == 2'
	traffic ping $family size=1001
	expect "tx-shred 1: ICMP over IPv$family" "${CLEAN[@]}" 'a.tx_shredded == 3'
done

configure a0 tx-shred 333 tx-max-frags 3
traffic tcp 4 bytes=60000
expect "tx-max-frags collapses a shredded chain" "${FINISHED[@]}" 'a.tx_collapsed > 0' 'a.drops == 0'

configure a0 tx-shred 0 tx-max-frags 0 alloc-fail 10
for layout in linear paged fraglist; do
	configure b0 alloc-fail 10 rx-layout $layout
	traffic tcp 4 bytes=100000
	expect "alloc-fail 10: TCP into $layout" "${FINISHED[@]}" 'b.rx_alloc_failures > 0' 'b.drops == 0'
done
# From the start of a sequence, not from wherever TCP left it.
configure b0 seed 1
traffic udp 6 count=90 segments=30
expect "alloc-fail 10 delays datagrams, and loses none" "${CLEAN[@]}" 'b.rx_alloc_failures > 0'
configure a0 tx-shred 500
traffic tcp 6 bytes=600000 size=3000
expect "alloc-fail 10 while shredding" "${FINISHED[@]}" 'a.tx_alloc_failures > 0'

configure a0 tx-shred 0 alloc-fail 0
configure b0 alloc-fail 1
traffic udp 4 count=1 lossy
expect "a receiver that stays starved drops, and counts it" 'received == 0' \
	'a.tx_drop_no_memory + b.rx_drop_no_memory == 1'
configure b0 alloc-fail 0
traffic tcp 4
expect "and refills by itself afterwards" "${CLEAN[@]}"
