#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Frames that go round for ever must not overflow the stack, keep a CPU to
# themselves or stop a link from being removed.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"
need_commands tc

# kick DEVICE: one broadcast, out of a device in $A.
kick() {
	observe inject dev="$A/$1" mac=ff:ff:ff:ff:ff:ff source="$A4" address="$B4"
}

storm_in_a_bridge() {
	ip_batch "$A" "link add br0 up type bridge" "link add l0 up master br0 type wirenic" \
		"link set l0p up master br0" &&
		wait_up "$A" l0 && wait_up "$A" l0p && kick br0 && grows "$A" l0 rx_frames 500 &&
		ip -n "$A" link del l0
}

ping_pong_in_xdp() {
	attach_xdp a0 reflect && attach_xdp b0 reflect && kick a0 && grows "$A" a0 rx_xdp_tx 500 &&
		ip -n "$B" link del b0
}

# Stacks uplinks on a0 until the kernel refuses, and stores the top one in $top.
stack_uplinks() {
	local depth

	top=a0
	for ((depth = 1; depth < 20; depth++)); do
		ip -n "$A" link add link "$top" name "u$depth" up type wirenic || break
		top=u$depth
	done
	((depth > 2 && depth < 20))
}

through_the_stack() {
	ip -n "$A" address flush dev a0 && bring_up a "$top" && wait_up "$A" "$top" && carries_tcp
}

back_to_the_top() {
	tc -n "$A" -batch - <<-END &&
		qdisc add dev a0 clsact
		filter add dev a0 egress matchall action mirred egress redirect dev $top
	END
		kick "$top" && grows "$A" "$top" tx_frames 50 && ip -n "$A" link del a0 &&
		refuses 'does not exist' ip -n "$A" link show "$top"
}

make_pair
check "both ends in one bridge" storm_in_a_bridge
load_bpf xdp
check "XDP_TX at both ends" ping_pong_in_xdp

make_pair
check "uplinks stack only as deep as the kernel allows" stack_uplinks
check "the deepest stack carries TCP" through_the_stack
check "a loop from its bottom to its top" back_to_the_top
