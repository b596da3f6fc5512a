# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For scripts that take veth's place.

# Leaves its module loaded. The links of an earlier script's namespaces take a moment to go.
need_idle_veth() {
	local deadline=$((SECONDS + 10)) refusal

	[[ $(wirenic as-veth) == off ]] || skip_all "wirenic answers for veth already"
	modprobe -q veth || skip_all "the kernel has no veth"
	[[ -e /sys/module/veth/initstate ]] || skip_all "veth is built into this kernel"
	until refusal=$(wirenic as-veth -- true 2>&1); do
		[[ $refusal == *'veth has links'* ]] || { echo "# $refusal" && false; }
		((SECONDS < deadline)) || skip_all "this machine has veth links"
		sleep 0.1
	done
}

# Asking for a veth would load its module, so that is looked for first.
is_back() {
	[[ -e /sys/module/veth/initstate ]] && prints '^off$' wirenic as-veth
}

ends_with() {
	local status=0

	"${@:2}" || status=$?
	((status == $1)) || { echo "status $status" && false; }
}
