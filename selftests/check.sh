#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "wirenic check" finds and locates each fault of planted/faults.c and bpf/planted.bpf.c from one
# packet, and says nothing of their sound twins. All are in one check, since starting takes seconds.
# shellcheck disable=SC2016 # for jq

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/check.sh
. "$here/lib/check.sh"
need_probes
need_commands tc

planted=${VM_MODULES-}/selftests/planted/wirenic_planted.ko
[[ -e $planted ]] || skip_all "the planted faults are only for a guest of tools/vm"

readonly PORT=7777 NEXT=/sys/module/wirenic_planted/parameters/next BEYOND=198.51.100.1
# 100 bytes of IPv4 from $A4 to $B4, with UDP to $PORT that has no checksum.
readonly UNSUMMED=45000064000040004011b685c0000201c00002021e611e6100500000
readonly VXLAN=080000000000010002000000000b02000000000a0800

# Ways to send

put() {
	"$helper" inject dev="$A/a0" mac="$B_MAC" source="$A4" address="$B4" port=$PORT count=1 \
		size=100 "$@" >/dev/null
}

unsummed() {
	put type=$((0x0800)) begin=$UNSUMMED
}

tunnelled() {
	put begin=$VXLAN$UNSUMMED size=$((${#VXLAN} / 2 + 100)) "$@"
}

from_socket() {
	"$helper" udp from="$A" to="$B" address="$B4" port=$PORT count=1 lossy=1 "$@" >/dev/null
}

# GRO merges these into one skb.
merged() {
	put tcp=1 mss=$((MTU - 40)) size=$((2 * (MTU - 40)))
}

# What is expected. Each entry is a test's name, a filter that picks findings, and what holds of them.

expected=()

# plant FUNCTION SENDER...
plant() {
	echo "$1" >$NEXT
	"${@:2}"
	wait_until was_planted
}

was_planted() {
	read -r <$NEXT && [[ -z $REPLY ]]
}

# fault RULE FUNCTION CONDITION SENDER...
fault() {
	plant "$2" "${@:4}"
	expected+=("$1: $2() is named" ".culprit.function == \"$2\""
		"only(.rule == \"$1\" and .count == 1 and .culprit.module == \"wirenic_planted\" and $3)")
}

# twin FUNCTION SENDER...
twin() {
	plant "$@"
	expected+=("$1() with ${*:2} is not" ".culprit.function == \"$1\"" 'length == 0')
}

attach() {
	local name lines=()

	for name; do
		lines+=("filter add dev b0 ingress pref $((++preference)) bpf direct-action object-pinned $pins/$name")
	done
	printf '%s\n' "${lines[@]}" | tc -n "$B" -batch -
}
preference=0

# program RULE NAME CONDITION
program() {
	expected+=("$1: the program $2 is named, with its ID" ".culprit.program == \"$2\""
		"only(.rule == \"$1\" and .count == 1 and .culprit.id == \$ids.$2 and $3)")
}

# The run

readonly MTU=9000
make_pair wirenic mtu $MTU
configure b0 rx-csum complete rx-layout split gro on
set_sysctl "$B" net/ipv4/ip_forward=1
ip_batch "$B" "route add $BEYOND via 192.0.2.9" "neighbour add 192.0.2.9 lladdr 02:00:00:00:00:09 dev b0"
ip -n "$A" neighbour add $BEYOND lladdr "$B_MAC" dev a0
load_bpf planted
tc -n "$B" qdisc add dev b0 clsact

begin_check
# The module comes and goes during the check. check-limits.sh has one that was there before.
insmod "$planted"
at_exit eval 'rmmod wirenic_planted 2>/dev/null'

fault csum-complete plant_store_bits '.helper == "skb_store_bits" and .device == "b0" and
	.flow.source == "'$A4'" and .flow.destination_port == '$PORT' and (.outgoing | not) and
	any(.stack[]; startswith("nf_hook_slow")) and .before.bytes != .after.bytes and .repair != ""' put
twin spare_store_bits put
fault csum-complete plant_direct_write '.helper == null and (.before.bytes | test("40 ?11")) and
	(.after.bytes | test("09 ?11"))' put
twin spare_direct_write put
fault csum-complete plant_deep_write '.after.data_len == 0' put size=8000
fault csum-complete plant_frag_write '.after.data_len > 0' put size=8000
fault csum-complete plant_trim '.before.len - .after.len == 5' put
twin spare_trim put
fault csum-complete plant_forwarded ".flow.destination == \"$BEYOND\"" put address=$BEYOND
fault csum-complete plant_unsummed true unsummed
fault csum-complete plant_in_clone true put
fault csum-complete plant_in_copy true put
fault csum-pull plant_pull '.helper == "skb_pull"' tunnelled
twin spare_pull tunnelled

plant plant_out_of_sight put
expected+=("a change that no probe can place gives two points, and no culprit" '.culprit == null'
	'only(.rule == "csum-complete" and .count == 1 and .last_sound.at == "return" and
	 .first_unsound == {function: "netif_rx", at: "entry"})')

fault csum-partial plant_seed_out '.outgoing and .device == "a0"' from_socket
twin spare_seed_out from_socket
fault csum-partial plant_seed_merged '(.outgoing | not)' merged
fault csum-partial plant_csum_offset '.outgoing and .after.csum_offset == 4' from_socket
fault csum-partial plant_csum_start '.before.csum_start - .after.csum_start == 8' from_socket

fault gso-type plant_gso_type '(.outgoing | not)' merged
fault gso-type plant_gso_type_out .outgoing from_socket count=4 segments=4
fault gso-size plant_gso_size '.after.gso_size - .before.gso_size == 20' merged
twin spare_gso_size merged

fault lengths plant_len '.before.len - .after.len == 2' put
fault lengths plant_data_len '.before.data_len - .after.data_len == 2' put
fault header-offsets plant_mac_header '.after.mac_header > .after.len' put
fault header-offsets plant_inner_header '.after.inner_network_header > .after.len' put
fault shared-write plant_shared_write '.helper == null' put
fault shared-write plant_shared_store '.helper == "skb_store_bits"' put
twin spare_shared_write put

# GRO would verify the checksum first.
configure b0 rx-csum none gro off
fault csum-complete plant_software_sum true put

configure b0 rx-csum unnecessary
fault csum-level plant_level_raised '.after.csum_level == 1' put tcp=1
fault csum-level plant_level_kept true tunnelled
twin spare_pull tunnelled
rmmod wirenic_planted

attach bystander write_directly bystander store_bytes raise_level keep_level reset_level
put tcp=1 port=7003
program csum-level raise_level '.helper == "bpf_csum_level"'
tunnelled port=7004
program csum-level keep_level '.helper == "bpf_skb_adjust_room"'
tunnelled port=7005

configure b0 rx-csum complete
# A checksum that is wrong as well keeps the kernel from blaming the NIC.
put port=7001 damage=1
program csum-complete write_directly '.helper == null'
put port=7002 damage=1
program csum-complete store_bytes '.helper == "bpf_skb_store_bytes"'
expected+=("sound programs on the same hook are not named"
	'.culprit.program | IN("bystander", "reset_level")' 'length == 0')

traffic tcp 4 bytes=100000 wire=
expect "sound traffic passes meanwhile" intact
end_check

# The verdicts. One run of jq gives them all, as it is slow to start.

ids=$(tc -n "$B" -json filter show dev b0 ingress |
	jq '[.[].options.prog // empty | {(.name): .id}] | add')
filter='def only(condition): length == 1 and (.[0] | condition);' picks=false
for ((i = 0; i < ${#expected[@]}; i += 3)); do
	filter+="(.findings | map(select(${expected[i + 1]})) | if ${expected[i + 2]} then true else . end),"
	picks+=" or (${expected[i + 1]})"
done
filter+="(.findings | map(select($picks | not)) | if length == 0 then true else . end)"
expected+=("there is no other finding")
jq -c --argjson ids "$ids" "$filter" "$report" >"$tmp/verdicts"

for ((i = 0; i < ${#expected[@]}; i += 3)); do
	read -r verdict
	if [[ $verdict == true ]]; then pass "${expected[i]}"; else fail "${expected[i]}" "$verdict"; fi
done <"$tmp/verdicts"
check "it exits 1, and has lost nothing" reports 1 ".verdict == \"findings\" and $COMPLETE"
