#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What an uplink hands to its lower device is what the stack would have built for it. The lower
# device is an end of a pair, whose features and queues can be those of any NIC.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/uplink.sh
. "$here/lib/uplink.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

readonly SOUND=("${CLEAN[@]}" 'qdisc.skbs >= 20' 'qdisc.gso + b.fallbacks + b.violations == 0')
readonly LEFT='qdisc.partial == qdisc.skbs' DONE='qdisc.partial + qdisc.encapsulated == 0'

# goes_down NAME CONDITION...: as "expect". A word FIELD=N says that every skb has that value.
goes_down() {
	local conditions=() word

	for word in "${@:2}"; do
		if [[ $word == *' '* ]]; then
			conditions+=("$word")
		else
			conditions+=("qdisc.${word%=*}_"{min,max}" == ${word#*=}")
		fi
	done
	expect "$1" "${SOUND[@]}" "${conditions[@]}"
}

offsets() {
	traffic tcp 4 "${below[@]}"
	goes_down "TCP over IPv4 has its offsets" network=14 transport=34 csum_start=34 "$LEFT" \
		'qdisc.encapsulated == 0'
	inject 6 to="$B" count=20 size=1000 partial ip-options "${below[@]}"
	goes_down "so has UDP behind an IPv6 extension header" network=14 transport=62 csum_start=62 "$LEFT"
	through vxlan tcp 4 "${below[@]}"
	goes_down "an unfinished checksum in VXLAN comes with the inner offsets" network=14 transport=34 \
		inner_mac=50 inner_network=64 inner_transport=84 csum_start=84 "$LEFT" \
		'qdisc.encapsulated == qdisc.skbs'
	traffic tcp 198.18.100.2 "${below[@]}"
	goes_down "a VLAN tag is left to the device" network=14 transport=34 'wire.tagged >= 20'
	configure a0 audit on
	traffic tcp 198.18.100.2 "${below[@]}"
	goes_down "or is inserted, and moves the offsets" network=18 transport=38 "$DONE" 'wire.tagged >= 20'
	configure a0 audit off
}

checksums() {
	features alow tx-checksum-ip-generic off tx-checksum-ipv4 on
	traffic tcp 4 "${below[@]}"
	goes_down "a device with IP_CSUM is left IPv4's checksums" "$LEFT"
	traffic tcp 6 "${below[@]}"
	goes_down "but not IPv6's" network=14 transport=54 "$DONE"
	through vxlan tcp 4 "${below[@]}"
	goes_down "nor a tunnel's" network=14 transport=34 "$DONE"
	features alow tx off
	traffic tcp 4 "${below[@]}"
	goes_down "a device without checksums is left none" network=14 transport=34 "$DONE"
}

queues() {
	on alow ethtool -L alow combined 4
	traffic tcp 4 priority=5 "${below[@]}"
	goes_down "a flow keeps its priority, its socket and its time of departure, and one queue" priority=5 \
		'qdisc.owned == qdisc.skbs' 'qdisc.timed == qdisc.skbs' 'qdisc.queue_min == qdisc.queue_max'
	traffic udp 4 flows=96 count=1 mark=7 "${below[@]}"
	goes_down "flows keep their mark, and spread over all queues" mark=7 b.tx_queue_{0,1,2,3}'_frames > 0'
}

# No ACK returns and no timer fires, so only the lower device's completions can keep TCP sending.
# Its qdisc has room for a third of the data.
small_queues() {
	set_sysctl "$A" net/ipv4/tcp_{limit_output_bytes=4096,early_retrans=0}
	ip_batch "$A" "link set a0 gso_max_size 4500" \
		"route add $B4 dev a0 initcwnd 100 rto_min 100s congctl reno"
	tc -n "$A" qdisc replace dev alow root tbf rate 1mbit burst 2000 limit 20000
	tc -n "$B" -batch - <<-END
	qdisc add dev b0 clsact
	filter add dev b0 egress protocol ip flower ip_proto tcp tcp_flags 0x10/0x16 action drop
	END
	traffic tcp 4 bytes=60000 b= snmp="$A"
	expect "TCP small queues hold the sender back, and wake it" intact 'a.drops == 0' \
		'snmp.TcpRetransSegs == 0' 'a.rx_frames < 4'
}

add_lower wirenic
add_uplink
load_bpf probe
# The lower device's skbs are reported as qdisc.*, and its counters as b.*.
below=(qdisc="$A/alow" b="$A/alow" least=1000 bytes=30000)
add_vlan a 100
add_vlan b 100
add_tunnels vxlan
offsets
checksums
queues
small_queues
