# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# NICs that are cabled together: those of tools/vm, or those that WIRENIC_NICS names. They lose
# their addresses and their settings.

nics=() borrowed=()

# Fills $nics, in the order of tools/vm's options.
find_nics() {
	local path

	read -ra nics <<<"${WIRENIC_NICS-}"
	[[ -n ${VM_KERNEL-} && ${#nics[@]} == 0 ]] || return 0
	modprobe -qa e1000 virtio_net || true
	for path in /sys/class/net/*/device; do
		path=${path%/device}
		[[ ! -e $path ]] || nics+=("${path##*/}")
	done
}

# driver_of NIC: stores its name in REPLY.
driver_of() {
	REPLY=$(realpath "/sys/class/net/$1/device/driver")
	REPLY=${REPLY##*/}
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
