#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# IP_CSUM and IPV6_CSUM in place of HW_CSUM: what such a NIC cannot sum is left to the stack.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

summed=("${CLEAN[@]}" 'a.tx_csum_frames >= 20')
left=("${FINISHED[@]}" 'a.tx_csum_frames == 0' 'a.drops == 0')

make_pair
add_tunnels vxlan

features a0 tx-checksum-ip-generic off tx-checksum-ipv4 on
traffic tcp 4
expect "IP_CSUM keeps TSO over IPv4" "${CLEAN[@]}" 'a.tx_tso_packets > 0'
traffic udp 4 ip-options
expect "IP_CSUM sums UDP after IPv4 options" "${summed[@]}"
traffic udp 6
expect "IP_CSUM does not sum IPv6" "${left[@]}"

features a0 tx-checksum-ipv6 on
traffic tcp 6
expect "IPV6_CSUM keeps TSO over IPv6" "${CLEAN[@]}" 'a.tx_tso_packets > 0'
traffic udp 6
expect "IPV6_CSUM sums UDP" "${summed[@]}"
inject 6 partial count=20 ip-options to="$B"
expect "IPV6_CSUM does not sum after an extension header" "${left[@]}"
through vxlan udp 4 size=1200
expect "a NIC that segments tunnels also sums inside them" "${summed[@]}"
through vxlan tcp 6
expect "and keeps their TSO" "${CLEAN[@]}" 'a.tx_tunnel_gso_packets > 0'
for name in gre gre-csum ipxip4 ipxip6 udp_tnl udp_tnl-csum; do
	features a0 tx-$name-segmentation off
done
through vxlan udp 4 size=1200
expect "no other sums there" "${left[@]}"

features a0 tx-checksum-ip-generic on tx-checksum-ipv4 off tx-checksum-ipv6 off
inject 6 partial count=20 ip-options to="$B"
expect "HW_CSUM sums after an extension header" "${summed[@]}"
through vxlan udp 4 size=1200
expect "HW_CSUM sums inside a tunnel" "${summed[@]}"
