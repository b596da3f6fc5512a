#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic add, set, show and profiles, and the plugin for ip.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# shows DEV [KEY VALUE]...
shows() {
	local text

	text=$(wirenic show "$1")$'\n' && shift || return
	while (($#)); do
		[[ $text =~ " $1 "+$2[[:space:]] ]] || { echo "not $1 $2: $text" && return 1; }
		shift 2
	done
}

# The offloads that are on, in the words of "wirenic show" and in those of ethtool.
offloads_agree() {
	local ours theirs name wanted

	ours=$(wirenic show "$A/a0") ours="${ours#*  offloads} " ours=${ours//$'\n'/ }
	theirs=$(on a0 ethtool -k a0)
	for name in "${offloads[@]}"; do
		[[ $name != tx-tcp-accecn-segmentation ]] || kernel_at_least 6 15 || continue
		# The core grants it only with scatter-gather.
		[[ $name != gso || $ours == *" tx-scatter-gather "* ]] || continue
		[[ $ours == *" $name "* ]] && wanted=on || wanted=off
		[[ $theirs =~ [[:space:]]${ethtool_names[$name]-$name}:\ $wanted ]] ||
			{ echo "ethtool does not have $name $wanted" && return 1; }
	done
}

# completes WORD... EXPECTED
completes() {
	# shellcheck disable=SC2034 # for the completion function
	local COMP_WORDS=(wirenic "${@:1:$#-1}") COMP_CWORD=$(($# - 1)) COMPREPLY

	_wirenic wirenic "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${COMPREPLY[*]}"
	[[ ${COMPREPLY[*]} == "${!#}" ]]
}

man_page_is_whole() {
	local page command line

	page=$(<"$here/../tools/package/wirenic.8.in") page=${page//\\-/-}
	for command in $(_wirenic_commands wirenic); do
		[[ $page == *"wirenic $command"* ]] || { echo "no $command" && return 1; }
		while IFS= read -r line; do
			[[ $line =~ ^\ \ (-.,)?(--[a-z-]+) && $line != *--help* ]] || continue
			[[ $page == *"${BASH_REMATCH[2]}"* ]] || { echo "no $line" && return 1; }
		done <<<"$(wirenic help "$command")"
	done
}

declare -A ethtool_names=([gro]=generic-receive-offload [lro]=large-receive-offload
	[gso]=generic-segmentation-offload [rx-ntuple-filter]=ntuple-filters
	[rx-checksum]=rx-checksumming [rx-hashing]=receive-hashing
	[tx-vlan-hw-insert]=tx-vlan-offload [rx-vlan-hw-parse]=rx-vlan-offload)
[[ $(wirenic set --help) =~ 'one each'(.*)'as ethtool' ]]
read -rd '' -a offloads <<<"${BASH_REMATCH[1]}" || true

make_pair wirenic
check "the plugin gives ip veth's syntax" prints 'b0@.*wirenic' ip -n "$B" -d link show b0
ip -n "$A" link add c0 type wirenic
check "ip needs no peer" shows "$A/c0" peer c0p

ip -n "$A" link add name rx type wirenic profile gve peer name tx netns "$B" mtu 2000 seed 3 gso off
check "ip takes keys before and after the peer's options" shows "$B/tx" mtu 2000 rx-layout paged seed 3
ip -n "$B" link set dev tx type wirenic ptp-drift -5 tso off
check "ip changes and prints them" prints ' wirenic rx-csum unnecessary .* ptp-drift -5 .* tx-tcp-segmentation off .* gso off ' \
	ip -n "$B" -d link show dev tx
check "also as JSON" prints '"info_data":\{"profile":"gve","rx-csum":"unnecessary",.*"seed":3,.*"offloads":\{.*"gso":false' \
	ip -n "$A" -j -d link show dev rx
check "ip names a wrong key" refuses "'rx-cusm': did you mean 'rx-csum'" ip -n "$A" link set dev rx type wirenic rx-cusm none
check "ip has our usage" prints 'type wirenic .KEY VALUE.*rx-layout +linear' sh -c 'ip link help wirenic; :'

printf '\xef\xbb\xbf$ ethtool -k eth0\r\n  rx-fcs: on\r\n  rx-gro-list: on\r\n  generic-receive-offload: on\r\n' >"$tmp/paste"
check "a pasted ethtool -k is a profile" prints 'not imitated: rx-fcs on' wirenic set "$A/rx" profile "$tmp/paste"
check "and ethtool agrees" prints 'segmentation-offload: off.*generic-receive-offload: on.*rx-gro-list: on' on a ethtool -k rx
wirenic profiles ena --json >"$tmp/ena.json"
wirenic set "$A/rx" profile - <"$tmp/ena.json"
check "so is the JSON of a profile" shows "$A/rx" profile stdin tx-max-frags 18
echo 'rx-fcs: off' >>"$tmp/paste"
check "a wrong file is refused with its line" refuses 'paste:5: rx-fcs is off here' wirenic set "$A/rx" profile "$tmp/paste"
ip -n "$A" link del dev rx

on a wirenic add d0 mtu 9000 queues 3 address 02:00:00:00:00:0a peer-address 02:00:00:00:00:0b peer d1 netns "$B" rx-layout mbuf gro on
check "add sets up both ends" shows "$B/d1" rx-layout mbuf
check "add takes the MTU, addresses and queues" prints 'mtu 9000 .*:0a .*numtxqueues 3 numrxqueues 3 .*mtu 9000 .*:0b .*numtxqueues 3' \
	sh -c "ip -n $A -d link show d0 && ip -n $B -d link show d1"
on a wirenic add e0 netns "$B" profile ena
check "add names the peer itself" shows "$B/e0p" profile ena
ip -n "$A" link add lower0 type veth peer name lower1
on a wirenic add up0 link lower0 tx-shred 7
check "add makes an uplink" shows "$A/up0" link lower0 tx-shred 7
ip -n "$A" link add link lower1 name up1 type wirenic
check "so does ip" shows "$A/up1" link lower1
check "add refuses a name that is taken" refuses 'is taken' on a wirenic add f0 peer c0
check "and leaves no half" refuses 'f0: No such device' on a wirenic show f0

all=(rx-csum none rx-layout streams rx-head 20 rx-chunk 99 rx-align 2 rx-copybreak 77 pad garbage
	wire-mtu 1400 tx-max-frags 3 tx-min-mss 88 tso-max-size 9000 tx-shred 5 audit on corrupt 1000
	alloc-fail 4294967295 seed 42)
wirenic set "$A/c0" "${all[@]}"
check "show reads back every key" shows "$A/c0" "${all[@]}"
check "set changes one end only" shows "$A/c0p" rx-csum complete seed 0
check "a bad value is explained" refuses "pad: 'no' .* zero, garbage or off" wirenic set "$A/c0" seed 1 pad no
check "the kernel's reason is passed on" refuses 'cannot add up2: .*([Ll]ower|Ethernet)' on a wirenic add up2 link lo
check "another type of link is named" refuses 'its type is veth' wirenic set "$A/lower0" seed 1
check "set needs privilege" refuses 'not permitted' on a unshare --user wirenic set c0 seed 1
check "refusals change nothing" shows "$A/c0" seed 42

json=$$-show.json
on a wirenic show --json >"$evidence/$json"
check_outside "show --json has every link, with typed values" jq -e 'length == 7 and
	(.[] | select(.name == "c0") | .link == "c0p" and .settings.seed == 42 and .settings.audit and
		.settings.pad == "garbage" and .offloads.gro == false and .violations.audit_over_mtu == 0)' "$json"

for profile in default no-offload e1000e ixgbe i40e mlx5 ena gve virtio worst-case; do
	wirenic set "$A/a0" profile $profile
	wirenic set "$B/b0" profile $profile
	check "$profile: ethtool has its offloads" offloads_agree
	traffic tcp 6 bytes=100000
	expect "$profile: TCP arrives intact" intact 'a.tx_frames > 69' 'a.tx_frames == b.rx_frames'
done
check "a profile keeps its name" shows "$A/a0" profile worst-case
wirenic set "$A/a0" pad zero
check "until the next change" prints '"profile": null' wirenic show "$A/a0" --json

check "an unknown option is named" refuses "'--mut': did you mean '--mtu'" wirenic segment --mut 9000 in out
check "show says when the module is not loaded" prints 'module is not loaded' \
	unshare --mount sh -c 'mount -t tmpfs none /sys/module && wirenic show'

# shellcheck source=tools/package/completion.bash
. "$here/../tools/package/completion.bash"
check "completion knows keys" completes set a0 rx-gro-h rx-gro-hw
check "values" completes add a0 pad '' 'zero garbage off'
check "values after options" completes check --as-veth --json pad g garbage
check "a set's members" completes set a0 offload-ties vlan, 'vlan,gro vlan,jumbo'
check "and options" completes sweep --t '--timeout --tap'
check "also those of vm" completes vm --wr --write
check "and their values" completes vm --kernel h host
check "and commands" completes help sw sweep
check "the man page has every command and option" man_page_is_whole
