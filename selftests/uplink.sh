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
	check "a device takes one uplink" refuses '' ip -n "$A" link add link alow name a1 type wirenic
	carries veth

	features alow tx on
	traffic tcp 4 b=
	expect "a lower device's checksum offload is used" intact 'wire.oversize == 0' \
		'a.tx_csum_deferred_frames > 100' 'wire.unfinished > 100'
	features alow tx off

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
	ip_batch_here "link set $1 down" "link set $1 netns $A" "link set $2 down" "link set $2 netns $B"
	ip -n "$A" link set "$1" name alow
	ip -n "$B" link set "$2" name b0
	at_exit return_nics "$@"
	# The watcher must see the wire's frames, and the uplink receive them.
	features b0 gro off tso off 2>/dev/null || true
	add_uplink
	carries "${driver##*/}"
	return_nics "$@"
	undo=("${undo[@]:1}")
}

ip_batch_here() {
	printf '%s\n' "$@" | ip -batch -
}

return_nics() {
	ip -n "$A" link del a0
	ip_batch "$A" "link set alow down" "link set alow name $1" "link set $1 netns $$"
	ip_batch "$B" "link set b0 down" "link set b0 name $2" "link set $2 netns $$"
}

find_nics() {
	read -ra nics <<<"${WIRENIC_NICS-}"
	[[ -n ${VM_KERNEL-} && ${#nics[@]} == 0 ]] || return 0
	modprobe -qa e1000 virtio_net || return 0
	for path in /sys/class/net/*/device; do
		path=${path%/device}
		[[ ! -e $path ]] || nics+=("${path##*/}")
	done
}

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
