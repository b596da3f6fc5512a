# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the models of QEMU 7.2 get wrong. A transfer that fails over macvlan has no control and is
# skipped, but the uplink's must still be flawless unless the cause starts with "both".

# excuse_for DRIVER STATE PATH TRANSFER out|in: stores the known cause in REPLY, or fails.
excuse_for() {
	case $* in
	'vmxnet3 offloads'*' qinq '*)
		REPLY="both fail: QEMU's vmxnet3 delivers no QinQ while it strips tags" ;;
	'8139cp offloads'*' vlan '@(tcp4*|segments4\ out))
		REPLY="macvlan fails: QEMU's rtl8139 finishes no checksum behind a tag in the frame" ;;
	@(e1000e|vmxnet3)' offloads'*' '@(plain|vlan|qinq)' tcp6 out')
		REPLY="macvlan fails: QEMU's $1 loses TSO over IPv6" ;;
	@(e1000e|vmxnet3)' offloads'*' '@(*-nokey|gretap6)'-csum '*' out')
		REPLY="macvlan fails: QEMU's $1 does not finish GRE's checksum" ;;
	*' multicast '*' in')
		REPLY="macvlan fails: it misses the first frames after a join"
		kernel_at_least 7 0 ;;
	*) return 1 ;;
	esac
}

# false_alarms_of DRIVER: stores in REPLY a regular expression for the counters to be ignored.
false_alarms_of() {
	REPLY=none
	# It counts a frame under 60 bytes as an error, and delivers it. virtio-net does not pad.
	[[ $1 != e1000e ]] || REPLY='near\.alow\.rx_(errors|frame)'
	# Newer kernels count GRE's bad checksums there, which the last packets of macvlan's failed
	# connections get from these models even over the uplink.
	if [[ $1 == @(e1000e|vmxnet3) ]] && kernel_at_least 6 13; then
		REPLY+='|far\.b0\.rx_dropped'
	fi
}

# kernel_spoils STATE PATH out|in [TRANSFER]: stores in REPLY what this kernel gets wrong over any device.
kernel_spoils() {
	case $* in
	*@(gro|fraglist)' '@(fou|gue)*' in'*)
		REPLY='both fail: GRO spoils GRE in UDP'
		kernel_at_least 6 13 ;;
	*' gretap6-csum '*)
		REPLY='both fail: TCP is reordered in this tunnel'
		kernel_at_least 6 13 ;;
	*' '@(plain|multicast|vlan|qinq)' in '?(segments?))
		REPLY='before Linux 6.11, UDP_SEGMENT needs checksum offload'
		! kernel_at_least 6 11 ;;
	*) return 1 ;;
	esac
}
