#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The profiles against the kernel's drivers, on QEMU's NICs. The same frames go to a driver, to
# wirenic under the built-in profile, and to wirenic under the one that "wirenic learn" makes of the
# driver. The stack must get the same skbs. With WIRENIC_EVERY_SIZE set, as by "make test-drivers",
# no size is left out, and the module is unloaded while the drivers are measured.
#
#     $A: a0 ---- hub or wire ---- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/nics.sh
. "$here/lib/nics.sh"

# A hub gives QEMU's virtio-net and vmxnet3 no checksums or merged packets, as a real host would.
declare -A PROFILES=([e1000]='e1000' [e1000e]='e1000e' [vmxnet3]='vmxnet3 rx-csum none'
	[virtio_net]='virtio rx-csum none rx-gro-hw off')
# It now starts each page of buffers with 16 bytes of its own.
! kernel_at_least 6 13 || PROFILES[virtio_net]+=' rx-align 42'
declare -A nic_of=() sizes=()

# vmxnet3 starts with LRO, and then goes round GRO. It is learnt like that, with no VLAN. A VLAN on
# top turns LRO off, which is the state that its built-in profile shows.
add_vlan() {
	ip -n "$B" link add link b0 name b5 type vlan id 5
}

# On the helper's CPU and at its priority, the receiver polls only when the helper waits.
pin_receiver() {
	local thread

	for thread in $(pgrep '^napi/b0-'); do
		taskset -p 1 "$thread" >/dev/null
		chrt --fifo --pid 1 "$thread"
	done
}

start_link() {
	ip_batch "$A" "link set a0 $SILENT up"
	ip_batch "$B" "link set b0 $SILENT up"
	wait_up "$A" a0
	wait_up "$B" b0
	set_sysfs b0 threaded 1
	pin_receiver
}

# assort DRIVER LIST [KEY=VALUE...]
assort() {
	# shellcheck disable=SC2086 # a list of words
	observe assortment dev="$A/a0" to="$B/b0" list="$tmp/$2" ${sizes[$1]} "${@:3}"
	holds 'cases > 100'
}

# choose_sender NIC: stores it in REPLY. Only virtio-net leaves short frames as they are.
choose_sender() {
	local nic sender=''

	for nic in "${nics[@]}"; do
		driver_of "$nic"
		[[ $nic == "$1" || ($sender && $REPLY != virtio_net) ]] || sender=$nic
	done
	REPLY=$sender
}

# measure DRIVER
measure() {
	local sender learner flush=''

	choose_sender "${nic_of[$1]}"
	sender=$REPLY
	driver_of "$sender"
	sizes[$1]=step=97
	[[ -z ${WIRENIC_EVERY_SIZE-} ]] || sizes[$1]=step=1
	if [[ $REPLY == virtio_net ]]; then flush=flush=1; else sizes[$1]+=' least=60'; fi
	borrow_nic "$sender" a0
	borrow_nic "${nic_of[$1]}" b0
	start_link
	[[ $1 == vmxnet3 ]] || add_vlan
	# The buffers with which e1000e first fills its ring are unlike all later ones.
	[[ $1 != e1000e ]] || observe inject dev="$A/a0" mac=ff:ff:ff:ff:ff:ff source=$A4 address=$B4 \
		size=1000 count=600

	spawn "$B" wirenic learn b0 --watch 3600 >"$tmp/$1.json" 2>"$tmp/$1.notes"
	learner=$!
	wait_until grep -q watching "$tmp/$1.notes"
	assort "$1" "$1.watched" $flush
	stop $learner
	if [[ $1 == vmxnet3 ]]; then
		add_vlan
		assort "$1" "$1.real" $flush
	else
		cp "$tmp/$1".{watched,real}
	fi

	set_sysfs b0 threaded 0
	ip -n "$B" link del b5
	return_nics
}

# imitates DRIVER LIST PROFILE...
imitates() {
	# A profile can rebuild the queues, which then have new threads.
	configure b0 profile "${@:3}" && pin_receiver && assort "$1" ours || return
	diff "$tmp/$2" "$tmp/ours" >"$tmp/differences" && return
	echo "$(grep -c '^<' "$tmp/differences") cases differ, the driver's first:"
	head -40 "$tmp/differences"
	return 1
}

# The lists cannot tell a copied frame from one in its buffer, but learning can.
learnt_the_same() {
	local key built_in

	# The first match counts, so what is added to the profile goes before it.
	built_in="${PROFILES[$1]} $(wirenic profiles "${PROFILES[$1]%% *}")"
	for key in rx-layout rx-copybreak rx-linear rx-align; do
		[[ $built_in =~ $key\ +([a-z0-9]+) ]] || return
		prints "\"$key\": \\{\"value\": \"?${BASH_REMATCH[1]}\"?, \"origin\": \"observed\"" \
			cat "$tmp/$1.json" || return
	done
}

compare() {
	local driver

	ip -n "$A" link add a0 type wirenic peer name b0 netns "$B"
	start_link
	add_vlan
	for driver in "${!nic_of[@]}"; do
		check "$driver: GRO merges a burst and its short tail" \
			grep -q '^tcp4 burst 5+100: len 7454 [^;]*$' "$tmp/$driver.real"
		if [[ $driver == virtio_net ]] && kernel_at_least 7 0; then
			skip "$driver: its profile" "by Linux 7.1 it has page pools, and a third layout"
			continue
		fi
		# shellcheck disable=SC2086 # a list of words
		check "$driver: its profile gives the same $(wc -l <"$tmp/$driver.real") cases" \
			imitates "$driver" "$driver.real" ${PROFILES[$driver]}
		[[ $driver != vmxnet3 ]] || ip -n "$B" link del b5
		check "$driver: so does the learnt one" \
			imitates "$driver" "$driver.watched" "$tmp/$driver.json"
		[[ $driver != vmxnet3 ]] || add_vlan
		check "$driver: which observed the same thresholds" learnt_the_same "$driver"
	done
}

kernel_at_least 6 12 || skip_all "the profiles are of the drivers in Linux 6.12"
[[ -n $can_probe ]] || skip_all "$NO_PROBE"
need_commands chrt pgrep taskset
find_nics
for nic in "${nics[@]}"; do
	driver_of "$nic"
	[[ -z ${PROFILES[$REPLY]-} ]] || nic_of[$REPLY]=$nic
done
[[ -n ${VM_KERNEL-} && ${#nics[@]} -gt 1 && ${#nic_of[@]} -gt 0 ]] ||
	skip_all "needs the NICs of tools/vm"

setup_ns A B
load_bpf probe
[[ -z ${WIRENIC_EVERY_SIZE-} ]] || rmmod wirenic
for driver in "${!nic_of[@]}"; do
	measure "$driver"
done
[[ -z ${WIRENIC_EVERY_SIZE-} ]] || insmod "$VM_MODULES/wirenic.ko"
compare
