#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The choice of checksum code. Forcing one means loading the module again, which would delete
# other people's links, so that part runs only if WIRENIC_MODULE names the file, or in tools/vm.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

module=${WIRENIC_MODULE:-${VM_MODULES:+$VM_MODULES/wirenic.ko}}
supported=(portable)
cpu=$(</proc/cpuinfo)
[[ $cpu != *' asimd'* ]] || supported+=(neon)
[[ $cpu != *' avx2'* ]] || supported+=(avx2)
[[ $cpu != *' avx512bw'* ]] || supported+=(avx512)

reload() {
	[[ ! -d /sys/module/wirenic ]] || rmmod wirenic
	insmod "$module" "$@"
}

# in_use NAME WHY
in_use() {
	local vector='> 0'

	[[ $1 != portable ]] || vector='== 0'
	make_pair
	check "$2: ethtool -i shows $1" prints "firmware-version: $1" on a0 ethtool -i a0
	traffic tcp 4
	expect "$2: frames are right, and tx_vector_frames $vector" "${CLEAN[@]}" \
		"a.tx_vector_frames $vector"
}

forced=$(</sys/module/wirenic/parameters/isa)
[[ $forced != auto ]] || forced=${supported[-1]}
in_use "$forced" "as loaded"
traffic udp 4 size=100
expect "short packets do without the vector registers" "${CLEAN[@]}" 'a.tx_vector_frames == 0'

if [[ -z $module ]]; then
	skip "the isa parameter" "WIRENIC_MODULE is not set"
	exit
fi

at_exit reload isa="$(</sys/module/wirenic/parameters/isa)"
for isa in "${supported[@]}"; do
	reload isa="$isa"
	in_use "$isa" "isa=$isa"
done
for isa in neon avx2 avx512 abacus; do
	[[ " ${supported[*]} " == *" $isa "* ]] ||
		check "isa=$isa is refused on this CPU" refuses 'Invalid|not supported' reload isa=$isa
done
