#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Segmentation and checksums inside every kind of tunnel.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

names=(vxlan{,6}{,-csum} geneve{,6}{,-csum} gre{4,6}{,-csum} gretap-csum ipip sit ip6tnl)

# carries NAME TITLE CONDITION...
carries() {
	local sums='wire.outer_sums < 20' tcp udp both=("${CLEAN[@]}" 'wire.tunnelled >= 20' "${@:3}")

	[[ $1 != *-csum ]] || sums='wire.outer_sums >= 20'
	for tcp in 4 6; do
		udp=$((10 - tcp))
		case $1-$tcp in
		ipip-6 | sit-4) continue ;;
		ipip-4 | sit-6) udp=$tcp ;;
		esac
		through "$1" tcp $tcp bytes=60000 pcap="$tmp/wire.pcap"
		expect "$2: TCP over IPv$tcp" "${both[@]}" "$sums" 'a.tx_tunnel_gso_packets > 0'
		if [[ $2 == *GSO_PARTIAL ]] && kernel_at_least 7 0; then
			skip "$2: UDP_SEGMENT over IPv$udp" "the stack prepares a wrong outer checksum"
			continue
		fi
		through "$1" udp $udp size=1201 segments=10 pcap="$tmp/wire.pcap"
		expect "$2: UDP_SEGMENT over IPv$udp" "${both[@]}" "$sums" 'a.tx_tunnel_gso_packets == 2'
	done
}

make_pair
configure a0 audit on
add_tunnels "${names[@]}" remcsum
for name in "${names[@]}"; do
	carries "$name" "$name" 'a.tx_partial_gso_packets == 0'
done

through remcsum tcp 4
expect "VXLAN with remote checksum offload" "${FINISHED[@]}" 'a.tx_tunnel_gso_packets > 0' \
	'a.drops + a.fallbacks == 0'
through vxlan-csum sctp 4 bytes=30000 size=1000
expect "SCTP in a tunnel" "${FINISHED[@]}" 'a.drops + a.violations == 0'

features a0 tx-gso-partial on
for name in vxlan-csum geneve6-csum gre4-csum; do
	carries $name "$name with GSO_PARTIAL" 'a.tx_partial_gso_packets > 0'
done

judge_pcap "tshark finds every inner and outer checksum good" "$tmp/wire.pcap" 1500 tcp-ffff \
	zero-udp={vxlan,geneve}:{1,3}
