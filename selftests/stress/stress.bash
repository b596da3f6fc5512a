# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the stress tests add to the selftests' library.
# shellcheck source=selftests/lib.sh
. "${BASH_SOURCE[0]%/*}/../lib.sh"

stress=$build/stress-helper
[[ -x $stress ]] || skip_all "run 'make stress-helpers' first"
# They take CPUs offline, unload the module and fail allocations everywhere.
[[ -n ${VM_KERNEL-} ]] || skip_all "only for a throwaway guest: run it in tools/vm"

# stress [OBSERVER...] -- ACTION ARGUMENT...: as "observe", with the stress helper's report too.
stress() {
	local observers=()

	while [[ $1 != -- ]]; do
		observers+=("$1")
		shift
	done
	observe run "${observers[@]}" -- "$stress" "${@:2}" 2>"$tmp/report"
	seen+=" $(<"$tmp/report")"
}

# read_counters LABEL NAMESPACE DEVICE: adds the totals of ethtool -S to what "expect" sees.
read_counters() {
	local name count

	in_ns "$2" ethtool -S "$3" >"$tmp/counters"
	while read -r name count; do
		[[ $name != *: ]] || seen+=" $1.${name%:}=$count"
	done <"$tmp/counters"
}

# conserved FROM TO: prints the condition that every frame sent was received or counted as dropped.
conserved() {
	local drops=("$2".rx_drop_{oversize,address_filter,vlan_filter,fill_ring,rule})

	echo "$1.tx_frames == $2.rx_frames$(printf ' + %s' "${drops[@]}")"
}

# start_flood all|tcp: verified traffic both ways between $A and $B, until stop_flood.
start_flood() {
	spawn "" nice "$stress" flood "$1" "$A" "$B" "$B4" "$B6" >"$tmp/forth"
	floods=($!)
	spawn "" nice "$stress" flood "$1" "$B" "$A" "$A4" "$A6" >"$tmp/back"
	floods+=($!)
}

# Reports forth.* and back.*.
stop_flood() {
	local pid way word

	for pid in "${floods[@]}"; do
		stop "$pid"
	done
	seen=''
	for way in forth back; do
		for word in $(<"$tmp/$way"); do
			seen+=" $way.$word"
		done
	done
}

# pick VALUE...: stores one in REPLY, since a subshell would not advance RANDOM.
pick() {
	shift $((RANDOM % $#))
	REPLY=$1
}

# choose KEY VALUE...: adds KEY and one of its values to $words.
choose() {
	pick "${@:2}"
	words+=("$1" "$REPLY")
}

# reaches NAMESPACE DEVICE COUNTER LEAST
reaches() {
	(($(counter "$1" "$2" "$3") >= $4))
}

# grows NAMESPACE DEVICE COUNTER AMOUNT: waits until it has.
grows() {
	wait_until reaches "$1" "$2" "$3" $(($(counter "$1" "$2" "$3") + $4))
}

# carries_tcp: from $A to $B and back.
carries_tcp() {
	observe tcp from="$A" to="$B" address="$B4" bytes=50000 && holds intact &&
		observe tcp from="$B" to="$A" address="$A6" bytes=50000 && holds intact
}

end_by_unload() {
	rmmod wirenic && insmod "$VM_MODULES/wirenic.ko"
}

end_by_delete_namespace() {
	ip netns del "$B" && wait_until refuses 'does not exist' ip -n "$A" link show a0 &&
		ip netns add "$B"
}

# attach_xdp END PROGRAM|off; load_bpf xdp comes first.
attach_xdp() {
	if [[ $2 == off ]]; then
		on "$1" ip link set "$1" xdpdrv off
	else
		on "$1" ip -force link set "$1" xdpdrv pinned "$pins/$2"
	fi
}

has_fault_injection() {
	[[ -d /sys/kernel/debug/failslab && -d /sys/kernel/debug/fail_page_alloc ]]
}

# faults ATTRIBUTE=VALUE...: for slab and page allocations alike.
faults() {
	local kind setting

	echo 0 >/sys/kernel/debug/fail_page_alloc/min-order
	for kind in failslab fail_page_alloc; do
		for setting in verbose=0 times=-1 "$@"; do
			echo "${setting#*=}" >"/sys/kernel/debug/$kind/${setting%=*}"
		done
	done
}
