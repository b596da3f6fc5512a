#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Uplink mode: the engine in front of another device.
#
#   $A: a0 on alow ---- b0 :$B
#
# The wire is a veth pair without offloads, and then two NICs that are cabled together: those of
# tools/vm --nics, or the two that WIRENIC_NICS names. They lose their addresses.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

add_uplink() {
	ip_batch "$A" "link set alow address $A_MAC up" "link add link alow name a0 type wirenic"
	start_ends
}

# carries TITLE
carries() {
	local pcap=$tmp/$1.pcap right=("${FINISHED[@]}" 'a.drops + a.violations == 0')

	traffic tcp 4 b= pcap="$pcap"
	expect "$1: TCP is cut before the lower device" "${right[@]}" 'a.tx_tso_packets > 0'
	traffic udp 6 segments=10 b= pcap="$pcap"
	expect "$1: so is UDP_SEGMENT" "${right[@]}" 'a.tx_uso_packets == 2'

	configure a0 tx-shred 211
	traffic tcp 6 bytes=50000 b= pcap="$pcap"
	expect "$1: tx-shred hands it awkward chains" "${right[@]}" 'a.tx_shredded > 0'
	configure a0 tx-shred 0 rx-layout paged
	traffic tcp "$A4" from="$B" to="$A" b= wire= stack="$A/a0" least=1000
	expect "$1: frames come up through the receive settings" intact 'stack.head_max == 14' \
		'a.rx_frames > 100' 'stack.csum_right == stack.skbs'

	ip -n "$A" link set a0 mtu 9000
	traffic udp 4 size=8000 count=3 b= pcap="$pcap"
	expect "$1: an MTU above the lower device's fragments late" "${right[@]}" \
		'a.tx_fragmented_packets == 3'
	judge_pcap "$1: tshark finds every checksum good" "$pcap"
}

over_veth() {
	ip -n "$A" link add alow type veth peer name b0 netns "$B"
	features alow tx off
	features b0 tx off
	add_uplink
	check "an uplink takes its lower device's address" prints "a0@alow.*$A_MAC" ip -n "$A" link show a0
	check "a device takes one uplink" refuses 'already goes' \
		ip -n "$A" link add link alow name a1 type wirenic
	carries veth

	features alow tx on
	traffic tcp 4 b=
	expect "a lower device's checksum offload is used" intact 'wire.oversize == 0' \
		'a.tx_csum_deferred_frames > 100' 'wire.unfinished > 100'
	features alow tx off

	# A wire cannot be told to wait, so here the receive ring can overflow.
	on a0 ethtool -G a0 rx 16
	on a0 ethtool -C a0 rx-usecs 200000
	traffic udp "$A4" from="$B" to="$A" b= wire= count=50 lossy
	expect "a full receive ring drops and counts" 'a.rx_drop_lower > 0' 'a.rx_drop_lower <= 50 - 16'
	on a0 ethtool -C a0 rx-usecs 0

	ip -n "$A" link set alow mtu 1300
	traffic udp 4 size=2000 b= mtu=1300
	expect "frames follow the lower device's MTU" "${FINISHED[@]}"
	ip -n "$B" link set b0 down
	check "carrier follows the lower device's" wait_until prints NO-CARRIER ip -n "$A" link show a0
	ip -n "$B" link set b0 up
	check "there and back" wait_up "$A" a0
	ip -n "$A" link del alow
	check "the uplink goes with its lower device" refuses 'does not exist' ip -n "$A" link show a0
}

# over_nic LOWER OTHER
over_nic() {
	local driver

	driver=$(realpath "/sys/class/net/$1/device/driver")
	borrowed=("$@")
	ip -batch - <<-END
	link set $1 down
	link set $1 netns $A name alow
	link set $2 down
	link set $2 netns $B name b0
	END
	# The watcher must see the wire's frames.
	features b0 gro off
	add_uplink
	carries "${driver##*/}"
	return_nics
}

return_nics() {
	((${#borrowed[@]})) || return 0
	ip -n "$A" link del a0
	ip_batch "$A" "link set alow down" "link set alow netns $$ name ${borrowed[0]}"
	ip_batch "$B" "link set b0 down" "link set b0 netns $$ name ${borrowed[1]}"
	borrowed=()
}

find_nics() {
	local path

	read -ra nics <<<"${WIRENIC_NICS-}"
	[[ -n ${VM_KERNEL-} && ${#nics[@]} == 0 ]] || return 0
	modprobe -qa e1000 virtio_net || return 0
	for path in /sys/class/net/*/device; do
		path=${path%/device}
		[[ ! -e $path ]] || nics+=("${path##*/}")
	done
}

borrowed=()
at_exit return_nics
setup_ns A B
load_bpf probe
over_veth
find_nics
if ((${#nics[@]} == 2)); then
	over_nic "${nics[0]}" "${nics[1]}"
	over_nic "${nics[1]}" "${nics[0]}"
else
	skip "over real NICs" "needs tools/vm --nics or WIRENIC_NICS"
fi
