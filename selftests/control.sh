#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The profiles' control paths against the kernel's drivers, on QEMU's NICs. The lines of
# control/requests go to a driver and to wirenic under its profile. The errno, the carrier's changes
# and the state afterwards must be the same, but for the rows of control/excuses. The profile that
# "wirenic learn" makes of the driver must give the same first state.
#
#   WIRENIC_EVERY_REQUEST=1  goes on past the short form, as "make test-control" does
#   WIRENIC_DRIVERS=NAMES    chooses among the drivers
#   WIRENIC_KEEP=DIR         keeps the outputs there, as {real,ours,learnt}-DRIVER.txt
#   WIRENIC_REUSE=DIR        takes real-DRIVER.txt from there, to save time while wirenic is changed

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/nics.sh
. "$here/lib/nics.sh"

# also PROFILE KEY MEMBERS: prints the setting that adds MEMBERS to one of PROFILE's sets.
also() {
	echo "$2 $3,$(wirenic profiles "$1" --json | sed -n "/\"$2\": \[/,/\]/ { /[][]/d; p }" | tr -d '" \n')"
}

# Each driver's profile, and the settings that describe QEMU's device.
#
# On a hub, QEMU's virtio-net has one queue and no offloads. Its vmxnet3 is of the first revision,
# which has no tunnels, coalescing or hash fields, and with one CPU the driver has no RSS.
declare -A PROFILES=(
	[e1000]='e1000'
	[e1000e]='e1000e'
	[virtio_net]="virtio max-queues 1 sg off tx off tso off tx-gso-robust off rx-gro-hw off
		$(also virtio fixed-offloads sg,tx,tso)"
	[vmxnet3]="vmxnet3 max-queues 1 rxhash off tx-udp_tnl-segmentation off
		tx-udp_tnl-csum-segmentation off $(also vmxnet3 lacks coalesce,hash-fields,rss-table)
		$(also vmxnet3 fixed-offloads rxhash,tx-udp_tnl-segmentation,tx-udp_tnl-csum-segmentation)"
)
declare -A nic_of=() address_of=() asker_of=()
read -ra drivers <<<"${WIRENIC_DRIVERS:-e1000 e1000e virtio_net vmxnet3}"
outputs=${WIRENIC_KEEP:-$tmp}

# ask SIDE DRIVER LIST: of the link that is named after both. Most of the time goes on waiting for
# carriers, so all links are asked at once. At a real-time priority, no other process can hold the
# helper up between a call's return and its look at the carrier.
ask() {
	chrt --fifo 1 "$helper" control dev="$B/b${1:0:1}-$2" pins="$pins" list="$tmp/$3" \
		patience=20 >"$outputs/$1-$2.txt" 2>"$tmp/$1-$2.errors" &
	children[$!]=$! asker_of[$1-$2]=$!
}

# vmxnet3 keeps its address in the device, even through a new probe.
restore_nics() {
	local driver

	return_nics
	for driver in "${!address_of[@]}"; do
		ip link set "${nic_of[$driver]}" address "${address_of[$driver]}"
		renew_nic "${nic_of[$driver]}"
	done
}

take_nic() {
	local nic=${nic_of[$1]}

	address_of[$1]=$(<"/sys/class/net/$nic/address")
	renew_nic "$nic"
	# A NIC tells most while it is up. The requests then need one that has never been.
	ip link set "$nic" up
	wirenic learn "$nic" >"$outputs/learnt-$1.json" 2>"$tmp/notes"
	renew_nic "$nic"
	ip link set "$nic" address "$B_MAC"
	borrow_nic "$nic" "br-$1"
}

ask_driver() {
	if [[ -n ${WIRENIC_REUSE-} ]]; then
		head -n "$(wc -l <"$tmp/requests")" "$WIRENIC_REUSE/real-$1.txt" >"$tmp/real-$1.txt"
	else
		ask real "$1" requests
	fi
}

# ask_imitation SIDE DRIVER LIST PROFILE...: of a new end, whose peer is up.
ask_imitation() {
	local end=${1:0:1}-$2

	ip_batch "$A" "link add a$end up type wirenic peer name b$end address $B_MAC netns $B"
	if configure "b$end" profile "${@:4}" 2>"$tmp/$1-$2.errors"; then
		ask "$1" "$2" "$3"
	fi
}

# answered SIDE DRIVER: waits for its output, and fails a test if there is none.
answered() {
	local asker=${asker_of[$1-$2]-}

	[[ $1 != real || -z ${WIRENIC_REUSE-} ]] || return 0
	[[ -z $asker ]] || unset "children[$asker]"
	[[ -n $asker ]] && wait "$asker" && return
	fail "$2: the $1 link answers" "$(<"$tmp/$1-$2.errors")"
	return 1
}

# judge DRIVER REAL OURS [WHOLE]: one test for each section.
judge() {
	local line section='' rows=()

	awk -v driver="$1" -v whole="${4-}" -f "$here/control/judge.awk" "$here/control/excuses" \
		"$2" "$3" >"$tmp/verdict"
	echo '[]' >>"$tmp/verdict"
	while IFS= read -r line; do
		if [[ $line != \[* ]]; then
			rows+=("$line")
			continue
		fi
		if ((${#rows[@]})); then
			fail "$1: $section is as the driver's" "${rows[@]}"
		elif [[ -n $section ]]; then
			pass "$1: $section is as the driver's"
		fi
		section=$line rows=()
	done <"$tmp/verdict"
}

compare() {
	local real=$outputs/real-$1.txt

	[[ -z ${WIRENIC_REUSE-} ]] || real=$tmp/real-$1.txt
	answered real "$1" || return 0
	if answered ours "$1"; then
		judge "$1" "$real" "$outputs/ours-$1.txt" "${WIRENIC_EVERY_REQUEST-}"
	fi
	if answered learnt "$1"; then
		sed '1s/.*/[learnt]/; 2q' "$real" >"$tmp/first-state"
		judge "$1" "$tmp/first-state" "$outputs/learnt-$1.txt"
	fi
}

# The judge would pass over such a row.
no_malformed_excuse() {
	local IFS='|'

	! grep -vE "^(#|$|(${!PROFILES[*]}) *(\|[^|]*[^| ][^|]*){4}$)" "$here/control/excuses"
}

# Asked for every request, it shows what a later kernel's drivers have changed.
if ! kernel_at_least 6 12 || { kernel_at_least 6 13 && [[ -z ${WIRENIC_EVERY_REQUEST-} ]]; }; then
	skip_all "the profiles and the excuses are of the drivers in Linux 6.12"
fi
need_commands awk chrt
[[ -n ${VM_KERNEL-} ]] || skip_all "needs the NICs of tools/vm"
find_nics all
for nic in "${nics[@]}"; do
	driver_of "$nic"
	[[ " ${drivers[*]} " != *" $REPLY "* ]] || nic_of[$REPLY]=$nic
done
# It has a queue for each CPU, and RSS if there are several.
(($(nproc) == 1)) || unset 'nic_of[vmxnet3]'
((${#nic_of[@]})) || skip_all "needs the NICs of tools/vm"

ending='/^# The short form ends here/Q'
[[ -z ${WIRENIC_EVERY_REQUEST-} ]] || ending=''
sed -E "$ending"$'\n/^(#|$)/d' "$here/control/requests" >"$tmp/requests"
printf '%s\n' '[learnt]' state >"$tmp/state"
mkdir -p "$outputs"
setup_ns A B
# A frame that waits to be sent while the carrier is away makes the Intel drivers reset again.
set_sysctl "$A" net/ipv6/conf/default/disable_ipv6=1
set_sysctl "$B" net/ipv6/conf/default/disable_ipv6=1
load_bpf xdp
at_exit restore_nics

check "each excuse has a driver, a case, two answers and a reason" no_malformed_excuse
for driver in "${!nic_of[@]}"; do
	take_nic "$driver"
	ask_driver "$driver"
done
for driver in "${!nic_of[@]}"; do
	# shellcheck disable=SC2086 # a list of words
	ask_imitation ours "$driver" requests ${PROFILES[$driver]}
	ask_imitation learnt "$driver" state "$outputs/learnt-$driver.json"
done
for driver in "${drivers[@]}"; do
	if [[ -n ${nic_of[$driver]-} ]]; then
		compare "$driver"
	else
		skip "$driver" "needs such a NIC, and for vmxnet3 a guest with one CPU"
	fi
done
