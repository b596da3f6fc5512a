# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # differential.sh sets $driver
#
# The transfers that fail for reasons other than the uplink. Each is named in full, as
# DRIVER/STATE/PATH/TRANSFER/DIRECTION, and judge.bash holds it to its excuse.

# What the models of QEMU 7.2 get wrong
excuse_models() {
	local state

	for state in offloads{,+gro,+fraglist}; do
		excuse both "QEMU's vmxnet3 delivers no QinQ while it strips tags" \
			vmxnet3/"$state"/qinq/{{tcp4,tcp6,sctp4}/{out,in},segments{4,6}/in}
		excuse macvlan "QEMU's rtl8139 finishes no checksum behind a tag in the frame" \
			8139cp/"$state"/vlan/{tcp4/out,tcp4/in,segments4/out}
		excuse macvlan "QEMU's model loses TSO over IPv6" \
			e1000e/"$state"/{plain,vlan,qinq}/tcp6/out vmxnet3/"$state"/{plain,vlan}/tcp6/out
		excuse macvlan "QEMU's model does not finish GRE's checksum" \
			{e1000e,vmxnet3}/"$state"/{gre4-nokey,gre6-nokey,tap-nokey,gretap6}-csum/{tcp4,segments6}/out
	done
}

# excuse_kernel STATE: what this kernel gets wrong over any device.
excuse_kernel() {
	local at=$driver/$1 incoming=both

	# The far end of tools/vm's NICs has no offloads.
	if ! kernel_at_least 6 11 && [[ -n ${VM_KERNEL-} ]]; then
		excuse both "before Linux 6.11, UDP_SEGMENT needs checksum offload" \
			"$at"/{plain,multicast,vlan,qinq}/segments{4,6}/in
	fi
	if kernel_at_least 6 13 && [[ $1 == *@(gro|fraglist) ]]; then
		excuse both "GRO spoils GRE in UDP" "$at"/{{fou,gue,gue-remcsum}/tcp6,{fou,gue}-csum/tcp4}/in
	fi
	# Only this kind of GRO merges datagrams for a socket that has not asked for it.
	if kernel_at_least 6 13 && [[ $1 == *fraglist ]]; then
		excuse both "GRO spoils GRE in UDP" \
			"$at"/{{fou,gue,gue-remcsum}/segments4,{fou,gue}-csum/segments6}/in
	fi
	# The tunnel's own GRO lets a segment with PSH pass those before it, as
	# examples/kernel/ip6gretap-gro shows. macvlan hands it what the lower device has merged, and
	# that ends in PSH unless the merge was cut short. An uplink hands it frames.
	if kernel_at_least 6 13; then
		[[ $1 != *@(gro|fraglist) ]] || incoming='uplink|both'
		excuse both "ip6gretap's GRO reorders TCP" "$at"/gretap6-csum/tcp4/out
		excuse "$incoming" "ip6gretap's GRO reorders TCP" "$at"/gretap6-csum/tcp4/in
	fi
	if kernel_at_least 7 0; then
		excuse 'macvlan|neither' "it may miss the first frames after a join" \
			"$at"/multicast/{udp,segments}{4,6}/in
	fi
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
