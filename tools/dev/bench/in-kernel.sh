#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# in-kernel.sh: in User-Mode Linux, where kernel code runs on the real CPU.
# in-kernel.sh counted: only the first row, for a guest on counted time.
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

run=/sys/module/wirenic/parameters/bench

measure() {
	echo "$*" >$run || die "'$*' failed, or the two sides' output differs"
	cat $run
}

# segment KIND MSS SEGMENTS [ROUNDS]
segment() {
	measure segment a0 "$1" "$2" "$3" "${4:-21}"
}

# ours_as SIDE COMMAND...: for rows that compare the driver with itself.
ours_as() {
	"${@:2}" | sed -n "s/^ours/$1/p"
}

against_stack() {
	row 'In the kernel' "$1" 'skb_gso_segment()' 'ns a frame' "$2"
	segment "${@:3}"
}

sysctl -qw net.ipv6.conf.default.disable_ipv6=1
ip link add a0 type wirenic
ip link set a0 up
ip link set a0p up
ethtool -K a0p tx off >/dev/null

if (($#)); then
	against_stack 'TCP/IPv4, MSS 1448, counted' 2 tcp4 1448 45 3
	exit
fi
against_stack 'TCP/IPv4, MSS 1448' 2.4 tcp4 1448 45
against_stack 'TCP/IPv6, MSS 1428' 1.5 tcp6 1428 45
against_stack 'UDP/IPv4, MSS 1472' 1.5 udp4 1472 44
against_stack 'TCP in VXLAN, MSS 1398' 1.5 vxlan 1398 46
against_stack 'TCP/IPv4, MSS 536' 1.5 tcp4 536 122
ip link set a0 mtu 9000
ip link set a0p mtu 9000
against_stack 'TCP/IPv4, MSS 8948' 1.5 tcp4 8948 7
ip link set a0 mtu 1500
ip link set a0p mtu 1500

row 'In the kernel' 'Checksum of 1,448 bytes' 'csum_partial()' ns 2
measure sum 1448 21
row 'In the kernel' 'Checksum of 64 KB' 'csum_partial()' ns 2
measure sum 65536 21

for layout in split paged fraglist mbuf streams random; do
	[[ $layout == @(split|paged) ]] && target=0.8 || target=''
	row Layouts "rx-layout $layout" linear 'ns a frame' "$target"
	for _ in 1 2 3; do
		wirenic set a0p rx-layout "$layout"
		ours_as ours segment tcp4 1448 45 3
		wirenic set a0p rx-layout linear
		ours_as peer segment tcp4 1448 45 3
	done
done

row Scaling '512 KB packets' '64 KB packets' 'ns a frame'
for _ in 1 2 3 4 5 6 7; do
	ours_as ours segment tcp6 1428 360 3
	ours_as peer segment tcp6 1428 45 3
done
