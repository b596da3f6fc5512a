# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# NICs that are cabled together: those of tools/vm, or those that WIRENIC_NICS names. They lose
# their addresses and their settings.

nics=() borrowed=()

# find_nics [all]: fills $nics, in the order of tools/vm's options. A guest that has the pair of
# --nics has those of --nic only for the scripts that ask for all.
# shellcheck disable=SC2120 # most callers pass nothing
find_nics() {
	local path pair=()

	read -ra nics <<<"${WIRENIC_NICS-}"
	[[ -n ${VM_KERNEL-} && ${#nics[@]} == 0 ]] || return 0
	modprobe -qa e1000 virtio_net || true
	for path in /sys/class/net/*/device; do
		path=${path%/device}
		[[ -e $path ]] || continue
		nics+=("${path##*/}")
		[[ $path == */nic+([0-9]) ]] || pair+=("${path##*/}")
	done
	[[ ${1-} == all || ${#pair[@]} == 0 ]] || nics=("${pair[@]}")
}

# driver_of NIC: stores its name in REPLY.
driver_of() {
	REPLY=$(realpath "/sys/class/net/$1/device/driver")
	REPLY=${REPLY##*/}
}

# renew_nic NIC: has its driver probe it again, which undoes every setting. It keeps its name.
renew_nic() {
	local device driver links

	device=$(realpath "/sys/class/net/$1/device") driver=$(realpath "$device/driver")
	echo "${device##*/}" >"$driver/unbind"
	echo "${device##*/}" >"$driver/bind"
	links=("$device"/net/*)
	ip link set "${links[0]##*/}" name "$1"
}

# borrow_nic NIC END: moves it to END's namespace under that name, until return_nics.
borrow_nic() {
	namespace_of "$2"
	ip -batch - <<<"link set $1 down"$'\n'"link set $1 netns $REPLY name $2"
	borrowed+=("$REPLY $2 $1")
}

return_nics() {
	local entry ns end nic

	for entry in "${borrowed[@]}"; do
		read -r ns end nic <<<"$entry"
		ip_batch "$ns" "link set $end down" "link set $end netns $$ name $nic"
	done
	borrowed=()
}

at_exit return_nics
