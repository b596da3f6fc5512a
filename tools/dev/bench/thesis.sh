#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# thesis.sh LABEL: the three experiments of the FreeBSD GSO thesis, section 5.2.
#
#   w0 (uplink) -- a0 ==== b0
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

section="Late segmentation, $1"

# sender NAME [IP_LINK_OPTION...]
sender() {
	nic "$1"
	stack "$1-a" a0 wirenic "${@:2}"
	connect "$1" w0
}

# Prints Mbit/s. 9,216 bytes is FreeBSD's largest datagram by default.
fragmented() {
	echo $(($(udp "$1" 9216 4000 8) * 9216 * 8 / 1000000))
}

sender late
sender none gso_max_segs 1

row "$section" 'TCP, checksum offload' 'gso_max_segs 1' Mbit/s 1.93
compare tcp late none

# What "none" would be without the uplink's own cost.
nic bare
ip -n bare-a link set a0 gso_max_segs 1
connect bare
row "$section" 'TCP, checksum offload' 'the same on veth alone' Mbit/s
ROUNDS=1 compare tcp late bare

offload late-a a0 tx off
offload none-a a0 tx off
row "$section" 'TCP, no checksum offload' 'gso_max_segs 1' Mbit/s 1.71
compare tcp late none

ip -n late-a link set w0 mtu 65535
wirenic set late-a/w0 wire-mtu 1500
row "$section" 'UDP, 9,216-byte datagrams' 'fragmented by the stack' Mbit/s 1.20
compare fragmented late none
(($(counter late-a w0 tx_fragmented_packets))) || die "the driver fragmented nothing"
