#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A sweep and the state of its links: what a profile forbids, and what a command leaves behind.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/sweep.sh
. "$here/lib/sweep.sh"
# shellcheck source=selftests/lib/veth.sh
. "$here/lib/veth.sh"

# ask REQUEST...: of b0, which must grant them.
ask() {
	! printf '%s\n' "$@" | "$helper" control dev="$B/b0" pins="$pins" list=- | grep -v '=> OK'
}

describe() {
	local option

	wirenic show --json "$B/b0"
	ip -n "$A" -details link show
	ip -n "$B" -details link show b0
	"$helper" control dev="$B/b0" list=- <<<$'state\ntimestamps' | tr ' ' '\n'
	for option in -k -n -x "${contexts[@]}"; do
		# shellcheck disable=SC2086 # a context takes two words
		on b0 ethtool ${option:0:2} b0 ${option:2} 2>&1 || true
	done
}

remember() {
	before=$(describe)
}

is_restored() {
	diff <(echo "$before") <(describe)
}

# all_pass PROFILES: a sweep of $swept.
all_pass() {
	wirenic sweep --profiles "$1" "$B/b0" -- "${swept[@]}"
}

forbidden_states() {
	local report=$$-refused.json

	make_pair wirenic mtu 9000 numtxqueues 2 numrxqueues 2
	remember
	check "a profile that forbids the link's state fails, with each setting as a cause" refuses \
		$'FAILED.*mlx5: passed.*1 passed, 1 failed\n\nCause: max-mtu 1500\n  profiles   genet\n  failure [^\n]*the MTU is 9000, and max-mtu is 1500 .profile genet.\n  evidence   the link refuses.*Cause: max-queues 1\n' \
		wirenic sweep --profiles genet,mlx5 "$B/b0" -- sh -c "echo >>$tmp/runs"
	check "the command runs only under mlx5 and the rest of genet" prints '^2 ' wc -l "$tmp/runs"
	check "the link is as it was" is_restored

	make_pair
	ask 'xdp native pass'
	wirenic sweep --json --profiles e1000e "$B/b0" -- true >"$evidence/$report" 2>/dev/null || true
	check_outside "JSON names the member of a set, and says that it was refused" jq -e '.verdict == "cause" and
		.runs[0].refused and (.findings | length) == 1 and
		(.findings[0] | .cause == {"xdp-lacks": ["native"]} and .missing == {} and .refused and
			.why_no_place == null)' "$report"
	[[ $(<"$evidence/$report") =~ '"reproduce": "'([^$'\n']*)\" ]]
	check "the command that it gives is refused too" refuses 'FAILED.*no native XDP' eval "${BASH_REMATCH[1]}"

	configure b0 profile mlx5
	ask 'rings rx 8192'
	remember
	check "a ring that is larger than the defaults allow is blamed on the right bound" \
		refuses $'1 passed, 1 failed\n\nCause: rx-ring-max 8160\n' wirenic sweep --profiles default,ice "$B/b0" -- true
	check "and has its size again" is_restored

	check "a new link that a profile forbids is no pass" refuses 'no wirenic link.*Cause: max-mtu 1500' \
		wirenic sweep --profiles default,genet -- sh -c "ip -n $A link add c0 mtu 9000 type wirenic || exit 0
			ip -n $A link del c0"
}

# Each request changes something, so the answers differ if a run has left anything to the next.
leftovers() {
	local requests=('mtu 9000' 'channels combined 4' 'rings rx 1024 tx 4096' 'feature rx-ntuple-filter on'
		'rss equal 3 key 40' 'rule tcp6 dst-port 9 queue 3 loc 200' 'xdp native measure' 'pause rx on'
		'coalesce rx-usecs 5' 'rx-flow-hash tcp4 sd' 'speed 100' 'address 02:00:00:00:00:0c')

	! has_rss_contexts || requests+=('rss context new equal 4' 'rule udp4 dst-port 9 context 1 loc 5')
	make_pair
	configure b0 profile r8169 lacks none seed 7
	remember
	printf '%s nowait\n' "${requests[@]}" >"$tmp/requests"
	# shellcheck disable=SC2016 # for the inner shell
	swept=(sh -c '"$@" >>"$0"' "$tmp/answers" "$helper" control dev="$B/b0" pins="$pins" list="$tmp/requests")
	check "what a command leaves behind makes no profile fail" all_pass default,genet,ena,e1000e,default
	check "the first run is granted every request" \
		prints "^${#requests[@]}\$" grep -c '=> OK' <(head -n ${#requests[@]} "$tmp/answers")
	check "and the last one gets the same answers" \
		diff <(head -n ${#requests[@]} "$tmp/answers") <(tail -n ${#requests[@]} "$tmp/answers")
	check "the link is as it was" is_restored
	check "with the name that its refusals give" refuses 'profile r8169' on b0 ethtool -G b0 rx 255

	make_pair
	remember
	swept=(sh -c "$helper ping from=$A to=$B address=$B4 count=1 patience=5 && ip -n $B link set b0 mtu 1400 &&
		ip -n $A link set a0 mtu 1280 gso_max_segs 10 && wirenic set $A/a0 reset-on mtu reset-msecs 60000 &&
		ip -n $A link set a0 mtu 1300")
	check "each run starts with a carrier, though the last one reset both ends" all_pass e1000e,igc,default
	check "and the peer is as it was too" is_restored

	ip -n "$B" link set b0 down
	requesting '*carrier=on*' up
	check "a link that was down comes up as for the first time in each run" all_pass default,e1000e,igc

	make_pair
	swept=(sh -c "{ echo 'xsk zero-copy keep'; sleep 600; } | $helper control dev=$B/b0 list=- >$tmp/bound &
		until [ -s $tmp/bound ]; do sleep 0.1; done; cat $tmp/bound; rm $tmp/bound")
	check "a socket that is killed with its run is waited for" prints 'OK zero-copy.*2 passed' \
		wirenic sweep --verbose --profiles default,ena "$B/b0" -- "${swept[@]}"
}

belongings() {
	local made=('rss context new equal '{1,2} 'rss context 1 delete') removed=('rss context 2 delete')
	local target='context 2'

	if ! has_rss_contexts; then
		skip "RSS contexts are put back" "Linux 6.8 to 6.11 have an interface of their own"
		made=() removed=() target='queue 0'
	fi
	make_pair
	configure b0 profile mlx5
	ask 'channels combined 2' 'rings rx 2048' "${made[@]}" 'rule udp4 dst-port 9 queue 1 loc 3' \
		"rule tcp4 dst-port 9 $target loc 4" 'xdp native pass' 'timestamps on all'
	on b0 ethtool -X b0 weight 1 3
	ip -n "$B" link set b0 gso_max_size 200000 gso_max_segs 100
	contexts=('-x context '{1,2})
	remember
	swept=(sh -c "ip -n $B link show b0 | grep prog/xdp && $helper in $B ethtool -n b0 | grep 'Total 2 rules'")
	check "the user's program and rules are there in each run" all_pass default,mlx5,worst-case
	check "and everything afterwards" is_restored

	requesting '*' 'rule-delete 4' "${removed[@]}" 'rss default' 'feature rx-ntuple-filter on' \
		'feature rx-ntuple-filter off' 'xdp native off' 'channels combined 1' 'rings rx 512'
	check "a command may remove them" all_pass default,mlx5
	check "and they are put back" is_restored
	contexts=()

	make_pair wirenic numtxqueues 2 numrxqueues 2
	configure b0 rule-while-off allowed rss-entries 512
	on b0 ethtool -X b0 weight 3 1
	ask 'rule tcp4 dst-port 9 queue 1 loc 4'
	remember
	swept=(true)
	check "profiles may turn ntuple on beside a rule, and cut the RSS table" all_pass i40e,ixgbe
	check "which does not last" is_restored

	make_pair
	configure b0 profile gve rx-gro-hw off
	ask 'xdp native pass' 'mtu 8000' 'feature rx-gro-hw on'
	remember
	check "a state that only one order of requests leads to is swept" all_pass default
	check "and restored" is_restored
}

uplink() {
	clear_ends
	ip_batch "$B" 'link add lower up mtu 9000 type dummy' 'link add b0 link lower up mtu 1500 type wirenic'
	remember
	requesting '*=> OK*mtu=9000*' 'mtu 9000 nowait'
	check "an uplink is put back after each run too" all_pass e1000e,ena
	check "and at the end" is_restored
}

names_in_refusals() {
	local attach="ip -n $A link add c0 type \$0 && ip -n $A link set c0 xdpdrv pinned $pins/pass; ip -n $A link del c0"

	make_pair
	configure b0 profile mlx5
	check "a refusal names the profile in each run of a search" refuses 'output [^'$'\n'']*.profile gve.' \
		wirenic sweep --profiles gve "$B/b0" -- "$helper" in "$B" ethtool -G b0 rx 1000
	check "and on a new link" prints 'profile netvsc' wirenic sweep --verbose --profiles netvsc -- sh -c "$attach" wirenic
	need_idle_veth
	wirenic as-veth --on profile ena pad garbage
	at_exit wirenic as-veth --off
	check "or a served one" prints 'profile netvsc' wirenic sweep --as-veth --verbose --profiles netvsc -- sh -c "$attach" veth
	check "as under as-veth" prints 'profile gve' wirenic as-veth profile gve -- sh -c "$attach" veth
	check "and then the profile of --on is named again" prints 'profile ena' sh -c "$attach" veth
}

contexts=()
load_bpf xdp
forbidden_states
leftovers
belongings
uplink
names_in_refusals
