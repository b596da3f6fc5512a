#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A zero-copy socket whose descriptors, addresses, metadata and ring indices lie. What it sends
# comes back to it, and it closes with packets in flight.
#
#   socket -- a0 ==== b0 (XDP_TX)
#
# DESCRIPTOR_ROUNDS sets the length, and SEED chooses the lies.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

rounds=${DESCRIPTOR_ROUNDS:-120}
seed=${SEED:-1}

# lie SETTINGS [KEY=VALUE...]
lie() {
	local settings

	read -ra settings <<<"$1"
	configure a0 "${settings[@]}"
	observe bad-descriptors dev="$A/a0" xsk-zerocopy metadata mapped count="$rounds" \
		seed=$((seed++)) mac="$B_MAC" source="$A4" address="$B4" a="$A/a0" "${@:2}"
	expect "$rounds rounds with $*" "rounds == $rounds" 'a.tx_xsk_packets > 0' 'a.tx_frames > 0'
}

make_pair
load_bpf xdp
attach_xdp a0 to_socket_in_pieces
attach_xdp b0 reflect
lie 'dma off' size=100
lie 'dma on' size=1400 unaligned descriptors=1
on b0 ethtool -C b0 rx-usecs 2000
lie 'wire-mtu 576 tx-shred 300' size=1000 descriptors=1 tcp

attach_xdp a0 off
attach_xdp b0 off
ip -n "$B" link set b0 down
seen=''
read_counters a "$A" a0
read_counters b "$B" b0
expect "the lies reach each guard, and every frame is accounted for" 'a.tx_drop_malformed > 0' \
	'a.tx_drop_csum_offset > 0' 'a.rx_xsk_frames > 0' "$(conserved a b)"
bring_up b b0
wait_up "$A" a0
check "TCP still crosses" carries_tcp
