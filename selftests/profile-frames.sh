#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The quirks of each profile in what it sends and receives, without XDP. The expected values are
# those of the real drivers.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/batch.sh
. "$here/lib/batch.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"

readonly HEADERS=42 EXPERIMENTAL=0x88b5
readonly HOST=02:00:00:00:00:77 GROUP=01:00:5e:01:02:03 OTHER_GROUP=01:00:5e:04:05:06

# imitate END PROFILE [KEY VALUE...]: GRO would change the skbs before the probe sees them.
imitate() {
	configure "$1" profile "$2" reset-on none gro off "${@:3}"
}

# receive LEN [KEY=VALUE...]: one UDP frame of that length.
receive() {
	inject 4 size=$(($1 - HEADERS)) stack="$B/b0" await=1 a= b= "${@:2}"
}

complete_sums() {
	imitate b0 mlx5
	receive 65
	expect "mlx5 sums a frame of 65 bytes" 'stack.csum_right == 1'
	receive 64
	expect "but verifies one of 64" 'stack.unnecessary == 1'
	receive 64 damage=1
	expect "unless it is damaged" 'stack.none == 1'
	receive 200 type=$EXPERIMENTAL
	expect "it says nothing of a frame that is not IP" 'stack.none == 1'
	ip -n "$B" link set b0 xdpdrv pinned "$pins/pass"
	receive 200
	expect "beside a program it verifies a long frame too" 'stack.unnecessary == 1'
	ip -n "$B" link set b0 xdpdrv off
	receive 200
	expect "and sums it again afterwards" 'stack.csum_right == 1'

	imitate b0 genet
	receive 64
	expect "genet sums the short frame" 'stack.csum_right == 1'
	receive 200 type=$EXPERIMENTAL
	expect "and the one that is not IP" 'stack.csum_right == 1'
}

# verifies PROFILE ICMP SCTP: each is the skbs' ip_summed.
verifies() {
	local version

	imitate b0 "$1"
	for version in 4 6; do
		traffic ping $version size=101 stack="$B/b0" a= b=
		expect "$1: ICMP over IPv$version is $2" intact 'stack.skbs == 3' "stack.$2 == 3"
	done
	traffic sctp 4 bytes=3000 size=1000 stack="$B/b0" a= b=
	expect "$1: SCTP is $3" intact 'stack.skbs > 3' "stack.$3 == stack.skbs"
}

udp_hashes() {
	local profile version

	for profile in ixgbe igc i40e; do
		imitate b0 $profile
		for version in 4 6; do
			traffic udp $version flows=8 count=1 stack="$B/b0" a= b=
			if [[ $profile == i40e ]]; then
				expect "$profile hashes UDP's ports, over IPv$version" intact \
					'stack.hash_min != stack.hash_max' 'stack.l4_hashed == 8'
			else
				expect "$profile hashes UDP's addresses alone, over IPv$version" intact \
					'stack.hash_min == stack.hash_max' 'stack.hash_max != 0' \
					'stack.l4_hashed == 0'
			fi
		done
		inject 4 tcp stack="$B/b0" await=1 a= b=
		expect "$profile hashes TCP's ports" 'stack.l4_hashed == 1'
	done
}

# lays_out NAME LEN HEAD FRAGS FIRST_FRAG
lays_out() {
	receive "$2"
	expect "$1: $2 bytes are $3 linear ones and $4 frags" 'wire.good == 1' "stack.head_max == $3" \
		"stack.frags_max == $4" "stack.piece_max == $5" 'stack.members_max == 0'
}

jumbo_layouts() {
	local profile shape

	set_mtu 9000
	while read -ra shape; do
		imitate b0 "${shape[0]}"
		lays_out "${shape[0]}" 9014 "${shape[@]:1}"
	done <<-END
		e1000 14 3 4096
		e1000e $HEADERS 3 4096
		igc $HEADERS 5 2048
		ixgbe 3072 2 3072
		i40e 3072 2 3072
		ice 3712 2 3712
		ena 3712 2 3712
		bnxt $HEADERS 3 4096
		virtio 14 3 4096
		vmxnet3 3072 2 4096
		r8169 9014 0 0
		netvsc 9014 0 0
		mana 9014 0 0
		mlx5 256 3 4096
	END

	set_mtu 3691
	lays_out "mlx5 at MTU 3691" 1514 256 1 1258
	lays_out "mlx5 at MTU 3691" 200 200 0 0
	set_mtu 3690
	lays_out "mlx5 at MTU 3690" 3704 3704 0 0
	set_mtu 1501
	imitate b0 e1000
	lays_out "e1000 at MTU 1501" 1514 14 1 1500
	lays_out "e1000 at MTU 1501" 252 252 0 0
	set_mtu 1500
	lays_out "e1000 at MTU 1500" 1514 1514 0 0
}

# admits NAME ADDRESS 0|1
admits() {
	inject 4 mac="$2" a=
	expect "$1" "wire.frames == $3" "b.rx_drop_address_filter == 1 - $3"
}

filters() {
	local profile

	# ip ends a batch after "maddress", so that comes last.
	ip_batch "$B" "link set b0 promisc on" "maddress add $GROUP dev b0"
	for profile in ena gve gve-gqi mana; do
		imitate b0 $profile
		admits "$profile ignores promiscuous mode" $HOST 0
		admits "and receives for its own address" $B_MAC 1
	done
	imitate b0 i40e
	admits "i40e honours it" $HOST 1
	ip -n "$B" link set b0 promisc off
	if [[ $(ip -n "$B" link add link b0 name b1 address $HOST type macvlan 2>&1) == *'Unknown device'* ]]; then
		skip "further addresses and groups" "the kernel has no macvlan"
		ip_batch "$B" "maddress del $GROUP dev b0"
		return
	fi
	ip_batch "$B" "link set b1 $SILENT up"
	admits "and a further address" $HOST 1
	admits "but not a group that was not joined" $OTHER_GROUP 0
	imitate b0 netvsc
	admits "netvsc admits that, as another was joined" $OTHER_GROUP 1
	imitate b0 ena
	admits "ena ignores the further address" $HOST 0
	ip_batch "$B" "link del b1" "maddress del $GROUP dev b0"
}

first_offloads() {
	configure a0 profile gve
	configure b0 profile gve
	traffic udp 4 count=10 segments=10
	expect "gve starts with UDP segmentation" "${CLEAN[@]}" 'a.tx_uso_packets == 1'
	inject 4 tcp size=10000 mss=1000 await=1
	expect "and with GRO in hardware" 'b.rx_gro_hw_frames == 10'
	configure b0 profile bnxt reset-on none
	inject 4 tcp size=10000 mss=1000 await=1
	expect "so does bnxt" 'b.rx_gro_hw_frames == 10'
	features b0 gro off
	inject 4 tcp size=10000 mss=1000 await=10
	expect "which ends it with gro off" 'wire.good == 10' 'b.rx_gro_hw_frames == 0'
}

software_stamps() {
	local entry

	for entry in mana:0 vmxnet3:0 ena:3; do
		imitate a0 "${entry%:*}"
		traffic udp 4 count=3 timestamps a= b=
		expect "${entry%:*} gives ${entry#*:} of 3 packets a software timestamp" intact \
			"timestamps == ${entry#*:}"
	done
}

small_mss() {
	imitate a0 gve
	inject 4 tcp size=880 mss=88 await=10
	expect "gve segments with an MSS of 88" 'wire.good == 10' 'a.tx_tso_packets == 1'
	inject 4 tcp size=870 mss=87
	expect "and drops the packet with 87" 'wire.frames + a.fallbacks == 0' 'a.tx_drop_bad_mss == 1'
	inject 4 tcp size=10 await=1
	expect "a short packet has no MSS" 'wire.good == 1'
	imitate a0 i40e
	inject 4 tcp size=630 mss=63 await=10
	expect "i40e leaves a small MSS to the stack" 'wire.good == 10' 'a.tx_fallback_min_mss == 1' \
		'a.drops == 0'
}

# collapses NAME COUNT SEGMENTS PIECES: one packet, whose segments have 1400 bytes.
collapses() {
	traffic udp 4 zerocopy count="$3" segments="$3" pieces="$4"
	expect "$1" "${CLEAN[@]}" 'a.tx_sg_packets == 1' "a.tx_collapsed == $2"
}

# i40e_chk_linearize() wants any 6 frags in a row to fill a segment, which may begin with the last
# byte of the frag before them.
frags_per_segment() {
	imitate a0 i40e
	collapses "i40e takes 16 frags if each segment has few" 0 8 16
	collapses "or 11 for two segments" 0 2 11
	collapses "but not 13, of which 6 do not fill one" 1 2 13
	collapses "a packet without GSO may have 7" 0 1 7
	collapses "and not 8" 1 1 8
	configure a0 tx-frags-per-segment off
	collapses "otherwise the limit is for the whole packet" 1 8 16
}

segment_limit() {
	local run=(tcp 4 mss=200 bytes=300000 qdisc="$A/a0")

	imitate a0 r8169 tx-scatter-gather on tx-tcp-segmentation on
	traffic "${run[@]}"
	expect "TCP gives r8169 at most 64 segments at a time" "${CLEAN[@]}" 'a.tx_tso_packets > 0' \
		'qdisc.len_max <= 64 * qdisc.mss_max + 66'
	imitate a0 default tso-max-segs 8
	traffic udp 4 count=8 segments=8
	expect "a packet at tso-max-segs is offloaded" "${CLEAN[@]}" 'a.tx_uso_packets == 1'
	traffic udp 4 count=9 segments=9
	expect "and a longer one is not" "${CLEAN[@]}" 'a.tx_uso_packets == 0'
	configure a0 tso-max-segs 0
	traffic udp 4 count=9 segments=9
	expect "until the limit is lifted" "${CLEAN[@]}" 'a.tx_uso_packets == 1'
}

# udp_is_partial NAME COMMAND...: the stack cuts a short last segment off, as a packet of its own.
udp_is_partial() {
	local run=("${@:2}" size=1201 count=10 segments=10 pcap="$tmp/wire.pcap")
	local partial=("${CLEAN[@]}" 'wire.good == 10' 'a.tx_uso_packets == 1'
		'a.tx_partial_gso_packets == 1' 'wire.payload_max == 1201')

	"${run[@]}"
	expect "$1" "${partial[@]}" 'a.tx_gso_frames == 10'
	"${run[@]}" last=77
	expect "$1, with a short last segment" "${partial[@]}" 'a.tx_gso_frames == 9' \
		'wire.payload_min == 77'
}

partial_udp() {
	local version name title

	imitate a0 mlx5 audit on
	for version in 4 6; do
		udp_is_partial "mlx5 segments UDP over IPv$version through GSO_PARTIAL" traffic udp $version
		for name in vxlan gre6 vxlan-csum; do
			title="and in $name"
			if [[ $name == *-csum ]] && kernel_at_least 7 0; then
				skip "$title" "the stack prepares a wrong outer checksum"
			else
				udp_is_partial "$title" through $name udp $version
			fi
		done
	done
	imitate a0 ixgbe
	traffic udp 4 count=10 segments=10 last=77
	expect "ixgbe takes such a packet whole" "${CLEAN[@]}" 'a.tx_gso_frames == 10' \
		'a.tx_partial_gso_packets == 0'
}

# tunnel_tcp NAME: ipip carries only IPv4, and sit only IPv6.
tunnel_tcp() {
	local version=4

	[[ $1 != sit ]] || version=6
	through "$1" tcp $version bytes=30000 pcap="$tmp/wire.pcap"
}

partial_tunnels() {
	local name

	imitate a0 ixgbe audit on
	for name in "${tunnels[@]}"; do
		tunnel_tcp "$name"
		expect "ixgbe segments $name through GSO_PARTIAL" "${CLEAN[@]}" 'wire.tunnelled > 20' \
			'a.tx_partial_gso_packets > 0' 'a.tx_partial_gso_packets == a.tx_tunnel_gso_packets'
	done
	for name in ice bnxt; do
		imitate a0 $name
		tunnel_tcp vxlan
		expect "$name segments vxlan whole" "${CLEAN[@]}" 'a.tx_tunnel_gso_packets > 0' \
			'a.tx_partial_gso_packets == 0'
		tunnel_tcp vxlan-csum
		expect "and needs GSO_PARTIAL for an outer checksum" "${CLEAN[@]}" \
			'a.tx_partial_gso_packets > 0'
	done
}

# behind_labels PROFILE WHAT CONDITION...: a0 is set up already.
behind_labels() {
	local version

	for version in 4 6; do
		traffic tcp $version bytes=30000 snmp="$B"
		expect "$1 offloads $2 behind MPLS labels, over IPv$version" "${FINISHED[@]}" \
			'a.drops == 0' 'snmp.TcpInCsumErrors == 0' "${@:3}"
	done
}

mpls() {
	local profile

	if ! modprobe -qa mpls_router mpls_iptunnel mpls_gso; then
		skip "offloads behind MPLS labels" "the kernel has no MPLS"
		return
	fi
	set_sysctl "$B" net/mpls/platform_labels=200 net/mpls/conf/{b0,lo}/input=1
	ip -n "$B" -family mpls route add 100 dev lo
	ip_batch "$A" "route add $B4 encap mpls 100 via $B4" "route add $B6 encap mpls 100 via $B6"
	for profile in mlx5 ixgbe i40e; do
		imitate a0 $profile
		behind_labels $profile TSO 'a.tx_tso_packets > 0'
	done
	imitate a0 igc
	behind_labels igc checksums 'a.tx_tso_packets == 0' 'a.tx_csum_frames > 20'
	# ice lists the generic checksum and TSO for MPLS, but has only the checksums for IPv4 and IPv6.
	# The kernel uses what is in both lists, and no TSO without a checksum.
	for profile in default bnxt ice; do
		imitate a0 $profile
		behind_labels $profile nothing 'a.tx_tso_packets + a.tx_csum_frames == 0'
	done
	configure a0 tx-checksum-ipv4 off tx-checksum-ipv6 off tx-checksum-ip-generic on
	behind_labels "ice with the generic checksum" TSO 'a.tx_tso_packets > 0'
}

make_pair
load_bpf probe
load_bpf xdp
complete_sums
verifies gve unnecessary unnecessary
verifies ixgbe none unnecessary
verifies i40e none unnecessary
verifies ena none none
verifies bnxt none none
udp_hashes
jumbo_layouts
filters
first_offloads

configure b0 profile default
software_stamps
small_mss
frags_per_segment
segment_limit
tunnels=(vxlan{,-csum} geneve6 gre4{,-csum} gre6 ipip sit ip6tnl)
add_tunnels "${tunnels[@]}"
partial_udp
partial_tunnels
judge_pcap "tshark finds every checksum good after GSO_PARTIAL" "$tmp/wire.pcap" 1500 tcp-ffff \
	zero-udp={vxlan:1,geneve:3}
mpls
