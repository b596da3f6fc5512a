#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a sweep says that its test's traffic met, and what it keeps of a run that fails.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# covers NAME JQ_CONDITION COMMAND...: under bnxt, which has every behaviour
covers() {
	local report=$$-coverage-$((++reports)).json

	wirenic sweep --json -p bnxt "$A/a0" "$B/b0" -- nsenter --net="/run/netns/$A" "${@:3}" \
		>"$evidence/$report" 2>/dev/null || true
	check_outside "$1" jq -e ".passed and .runs[0].coverage == .coverage and
		(.not_covered | keys) == (.coverage | with_entries(select(.value == 0)) |
			del(.frames, .housekeeping, .ends_by_others) | keys) and
		(.coverage | del(.housekeeping) | with_entries(select(.value > 0)) | debug | $2)" "$report"
}

# add_link a|b NAME NETWORK TYPE...: with ARP, whose frames must not count
add_link() {
	local host=2

	[[ $1 == b ]] || host=1
	on "$1" ip -batch - <<-END
		link add ${*:4}
		address add $3.$host/24 dev $2
		link set $2 arp on up
	END
}

# Each piece of advice must bring exactly what it promises.
kinds_of_traffic() {
	local ping=(ping -qc 1 -W 30)

	covers "an ordinary ping meets nothing" '. == {frames: 2}' "${ping[@]}" 192.0.2.2
	covers "59 bytes are padded" '. == {frames: 2, padding: 2}' "${ping[@]}" -s 17 192.0.2.2
	covers "60 are not" '. == {frames: 2}' "${ping[@]}" -s 18 192.0.2.2
	covers "257 bytes are past copybreak" '. == {frames: 2, copybreak: 2}' "${ping[@]}" -s 215 192.0.2.2
	covers "fragments" '. == {frames: 6, copybreak: 6, fragments: 6}' "${ping[@]}" -s 4000 192.0.2.2

	add_link a v0 198.51.100 link a0 name v0 type vlan id 7
	add_link b v0 198.51.100 link b0 name v0 type vlan id 7
	covers "a VLAN, but not its ARP" '. == {frames: 2, vlans: 2}' "${ping[@]}" 198.51.100.2
	add_link a x0 203.0.113 x0 type vxlan id 1 remote 192.0.2.2 dstport 4789
	add_link b x0 203.0.113 x0 type vxlan id 1 remote 192.0.2.1 dstport 4789
	covers "a tunnel, but not the ARP in it" '. == {frames: 2, tunnels: 2}' "${ping[@]}" 203.0.113.2

	covers "bulk TCP is cut and merged" '.segmentation > 100 and .coalescing > 100' \
		"$helper" tcp from="$A" to="$B" address=192.0.2.2 bytes=500000
	covers "XDP" '. == {frames: 2, xdp: 1}' sh -ec \
		"ip -n $B link set b0 xdpdrv pinned $pins/pass
		until ip link show a0 | grep -q 'state UP'; do sleep 0.05; done; ${ping[*]} 192.0.2.2"
}

silence() {
	check "a test that sends nothing is told so first" prints '^No frame crossed a swept link, so' \
		sh -c "wirenic sweep -p gve $B/b0 -- true 2>/dev/null"
	check "neighbour discovery is not a test's traffic" prints 'No frame crossed a swept link, but for ARP' \
		on a wirenic sweep -p default -- sh -ec 'ip link add n0 type wirenic
			ip address add 100.64.0.1/24 dev n0; ip link set n0 up; ip link set n0p up
			! ping -qc 1 -W 2 100.64.0.2'
	check "nor is the traffic of other links" prints 'No frame crossed a swept link, so' \
		on a wirenic sweep -p gve -- sh -ec 'ip link add n0 type wirenic; ping -qc 1 192.0.2.2'
}

artifacts() {
	local kept=$$-artifacts folder=$evidence/$$-artifacts/001-gve

	# shellcheck disable=SC2016 # for the inner shell
	check "a failing run leaves artifacts, though its links are gone" refuses FAILED \
		on a wirenic sweep --artifacts "$evidence/$kept" --only 'profile gve quirks off' -- sh -ec '
		ip link add k0 type wirenic peer name k1 netns "$0"
		ip address add 100.64.0.1/24 dev k0; ip -n "$0" address add 100.64.0.2/24 dev k1
		ip link set k0 up; ip -n "$0" link set k1 up
		echo "under $WIRENIC_PROFILE" | tee /dev/kmsg; seq 20
		ping -qfc 1100 -w 200 100.64.0.2; ip link del k0; false' "$B"
	check "they have all its output" prints $'^under gve\n1\n2\n' cat "$folder/output.txt"
	check "the kernel's log" prints '^\[ *[0-9.]+\] under gve' grep under "$folder/kernel-log.txt"
	check "and the counters" prints $'\nrx_frames: 22[0-9][0-9]\n' cat "$folder/counters.txt"
	check_outside "tshark reads the last 2048 frames, each on the end that received it" bash -c \
		"[[ \$(tshark -r $kept/001-gve/frames.pcapng -Y 'icmp.checksum.status == 1' -T fields \
			-e frame.interface_name -e icmp.type | sort | uniq -c | xargs) == '1024 k0 0 1024 k1 8' ]]"
	check "a run that passes leaves none" wirenic sweep --artifacts "$evidence/$kept" -p gve "$B/b0" -- true
	check "and the earlier ones stay" prints '^001-gve$' ls "$evidence/$kept"
}

need_commands ping
reports=0
make_pair wirenic
load_bpf xdp
silence
kinds_of_traffic
artifacts
