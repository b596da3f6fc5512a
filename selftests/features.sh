#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Flips each changeable feature, and shows its effect in the frames or the counters.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

declare -A state=() flipped=()

# The two groups' lines stand for the features below them.
read_features() {
	local name value rest

	while IFS=$': \t' read -r name value rest; do
		[[ $name != @(Features|tx-checksumming|scatter-gather|tcp-segmentation-offload) ]] || continue
		[[ $rest == '[fixed]' ]] || state[$name]=$value
	done < <(on a0 ethtool -k a0)
}

# flip END FEATURE EFFECT COMMAND...: EFFECT holds after COMMAND if FEATURE is on, and only then.
# Frames are right either way, and FEATURE ends as it began.
flip() {
	local end=$1 feature=$2 effect=$3 order=(on off) value truth

	[[ ${state[$feature]} == off ]] || order=(off on)
	for value in "${order[@]}"; do
		features "$end" "$feature" "$value"
		"${@:4}"
		[[ $value == on ]] && truth='' || truth='!'
		expect "$feature $value" "$truth ( $effect )" "${always[@]}"
	done
	flipped[$feature]=1
}

tcp() { traffic tcp "$1" bytes=60000 "${@:2}"; }
tunnelled() { through "$1" tcp "${2:-4}" bytes=60000; }
probed() { "$@" stack="$B/b0"; }

transmit() {
	always=("${FINISHED[@]}" 'a.drops == 0')
	flip a0 tx-scatter-gather a.tx_sg_packets tcp 4
	flip a0 tx-scatter-gather-fraglist a.tx_fraglist_packets traffic sctp 4 bytes=100000
	flip a0 tx-checksum-ip-generic a.tx_csum_frames traffic udp 4
	flip a0 tx-checksum-sctp a.tx_crc32c_frames traffic sctp 4 bytes=1000
	flip a0 tx-tcp-segmentation a.tx_tso_packets tcp 4
	flip a0 tx-tcp6-segmentation a.tx_tso_packets tcp 6
	flip a0 tx-udp-segmentation a.tx_uso_packets traffic udp 4 segments=10
	flip a0 tx-sctp-segmentation a.tx_sctp_gso_packets traffic sctp 4 bytes=100000
	flip a0 tx-gso-robust a.tx_ufo_packets inject 4 to="$B" size=5000 mss=1400

	features a0 tx-checksum-ip-generic off
	flip a0 tx-checksum-ipv4 a.tx_csum_frames traffic udp 4
	flip a0 tx-checksum-ipv6 a.tx_csum_frames traffic udp 6
	features a0 tx-checksum-ip-generic on tx-sctp-segmentation off
	flip a0 generic-segmentation-offload qdisc.gso traffic sctp 4 bytes=100000 qdisc="$A/a0"

	always=('wire.good == 5' 'wire.cwr == 1')
	flip a0 tx-tcp-ecn-segmentation a.tx_tso_packets inject 4 tcp cwr size=5000 mss=1000
}

accurate_ecn() {
	local feature=tx-tcp-accecn-segmentation

	[[ -v state[$feature] ]] || return 0
	if ! set_sysctl "$A" net/ipv4/tcp_ecn=3 2>/dev/null; then
		skip $feature "TCP cannot be told to use AccECN before Linux 7.0"
		flipped[$feature]=1
		return
	fi
	set_sysctl "$B" net/ipv4/tcp_ecn=3
	always=("${CLEAN[@]}")
	flip a0 $feature a.tx_tso_packets tcp 4
	set_sysctl "$A" net/ipv4/tcp_ecn=2
}

tunnels() {
	local cut=a.tx_tunnel_gso_packets

	always=("${FINISHED[@]}" 'a.drops == 0')
	add_tunnels vxlan{,-csum} remcsum gre4{,-csum} ipip ip6tnl
	flip a0 tx-udp_tnl-segmentation $cut tunnelled vxlan
	flip a0 tx-udp_tnl-csum-segmentation $cut tunnelled vxlan-csum
	flip a0 tx-tunnel-remcsum-segmentation $cut tunnelled remcsum
	flip a0 tx-gre-segmentation $cut tunnelled gre4
	flip a0 tx-gre-csum-segmentation $cut tunnelled gre4-csum
	flip a0 tx-ipxip4-segmentation $cut tunnelled ipip
	flip a0 tx-ipxip6-segmentation $cut tunnelled ip6tnl 6
	flip a0 tx-gso-partial a.tx_partial_gso_packets tunnelled vxlan-csum

	configure b0 rx-csum unnecessary
	flip b0 rx-udp_tunnel-port-offload stack.level_max probed through vxlan-csum udp 4 size=1200
	configure b0 rx-csum complete
}

vlans() {
	ip_batch "$A" "link add link a0 name actag up type vlan id 5" \
		"link add link a0 name astag up type vlan protocol 802.1ad id 5"
	always=('wire.good == 1' 'wire.tci_max == 5')
	flip a0 tx-vlan-offload a.tx_vlan_inserted_frames inject 4 dev="$A/actag"
	flip a0 tx-vlan-stag-hw-insert a.tx_vlan_inserted_frames inject 4 dev="$A/astag"
	flip b0 rx-vlan-offload 'stack.in_band == 0' probed inject 4 vlan=5
	flip b0 rx-vlan-stag-hw-parse 'stack.in_band == 0' probed inject 4 vlan=5 tpid=0x88a8
	always=('wire.frames + b.rx_drop_vlan_filter == 1')
	flip b0 rx-vlan-filter b.rx_drop_vlan_filter inject 4 vlan=5
	flip b0 rx-vlan-stag-filter b.rx_drop_vlan_filter inject 4 vlan=5 tpid=0x88a8
}

receive() {
	always=(intact 'b.drops == 0')
	flip b0 rx-checksumming stack.complete probed traffic udp 4
	flip b0 receive-hashing stack.l4_hashed probed traffic udp 4
	flip b0 generic-receive-offload stack.gso probed tcp 4
	flip b0 rx-gro-hw 'stack.gso && b.rx_gro_hw_packets' probed tcp 4
	flip b0 large-receive-offload 'stack.gso && b.rx_lro_packets' probed tcp 4

	features b0 gro on
	flip b0 rx-gro-list stack.gso probed traffic udp 4 segments=10
	features b0 gro off
}

# To an address that $B does not have, as UDP for a local socket is not merged this way.
forwarded_udp() {
	inject 4 address=198.51.100.2 count=100 size=1000 await=1 stack="$B/b0"
}

# GRO makes packets with a fixed ID from such frames. $A merges them and routes them back to $B.
fixed_ids() {
	inject 4 dev="$B/b0" mac="$A_MAC" source=198.51.100.1 tcp fixed-id count=40 size=1000 await=40
}

# These two need frames that were sent one by one to meet in GRO.
merged_and_forwarded() {
	make_pair
	set_sysfs a0 gro_flush_timeout 1000000
	set_sysfs b0 gro_flush_timeout 1000000
	set_sysctl "$A" net/ipv4/ip_forward=1 net/ipv4/conf/{all,a0}/send_redirects=0

	features a0 gro on
	always=('wire.good == 40' 'wire.bad + wire.oversize == 0' 'wire.id_max == 1')
	flip a0 tx-tcp-mangleid-segmentation a.tx_tso_packets fixed_ids

	features b0 gro on
	always=('b.rx_frames >= 100')
	flip b0 rx-udp-gro-forwarding stack.gso forwarded_udp
}

# The first only chooses the instructions for a copy from user space, and the second matters only
# with CONFIG_HIGHMEM.
invisible() {
	local feature value

	for feature in tx-nocache-copy highdma; do
		for value in off on; do
			features a0 $feature $value
			tcp 4
			expect "$feature $value changes nothing" intact 'a.tx_tso_packets > 0'
		done
		flipped[$feature]=1
	done
	features a0 tx-nocache-copy off
}

make_pair
load_bpf probe
read_features
invisible
receive
accurate_ecn
transmit
vlans
tunnels
merged_and_forwarded

# steering.sh and fcoe.sh test these.
flipped[ntuple-filters]=1
flipped[tx-checksum-fcoe-crc]=1
for feature in "${!flipped[@]}"; do
	unset "state[$feature]"
done
check "no changeable feature is left out" test -z "${!state[*]}"
