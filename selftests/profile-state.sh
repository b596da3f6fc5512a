#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A profile and the state of its link: it fails whole where it forbids that state, a setting lifts
# each refusal, and "default" lifts them all.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/veth.sh
. "$here/lib/veth.sh"

# ask REQUEST...: of b0
ask() {
	printf '%s\n' "$@" | "$helper" control dev="$B/b0" pins="$pins" list=-
}

snapshot() {
	wirenic show "$B/b0" && ask state
}

# forbids PROFILE CAUSE REQUEST...: after the requests, on a new pair.
forbids() {
	local before

	make_pair && ! ask "${@:3}" | grep -v '=> OK' && before=$(snapshot) &&
		refuses "$2.* \\(profile $1\\)" configure b0 profile "$1" &&
		diff - <(snapshot) <<<"$before" && configure b0 profile default
}

feature_is() {
	prints " feature.$1=$2 " ask state
}

# default_follows PROFILE REQUEST...: on a new pair.
default_follows() {
	make_pair && configure b0 profile "$1" reset-on none && ! ask "${@:2}" | grep -v '=> OK' &&
		configure b0 profile default
}

# amid BEFORE AFTER COMMAND...: runs COMMAND between two requests of one session, which keeps its
# sockets meanwhile. Prints both answers.
amid() {
	local answer

	mkfifo "$tmp/answers" || return
	# shellcheck disable=SC2094 # it is a pipe
	{
		exec {answer}<"$tmp/answers"
		echo "$1"
		head -n 1 <&"$answer" >&2
		"${@:3}" >&2 || true
		echo "$2"
		head -n 1 <&"$answer" >&2
	} | "$helper" control dev="$B/b0" list=- >"$tmp/answers"
	rm "$tmp/answers"
}

# The log's rate is limited, so this asks until a refusal shows.
logs_refusal() {
	ask 'address 02:00:00:00:00:0c' && dmesg | grep "b0: this NIC lacks address $1"
}

make_pair
load_bpf xdp
check "a profile forbids a larger MTU" forbids genet max-mtu 'mtu 1501'
check "a smaller one" forbids ena min-mtu 'mtu 127'
check "more queues" forbids r8169 max-queues 'channels combined 2'
check "a larger ring" forbids bnxt rx-ring-max 'rings rx 4096'
check "a program, without native XDP" forbids e1000e xdp-lacks 'xdp native pass'
check "or above its MTU for XDP" forbids igc xdp-single-buffer 'mtu 1501' 'xdp native pass'
check "or with too few free queues" forbids ena xdp-half-queues 'channels combined 3' 'xdp native pass'
check "or beside the merging that it starts with" forbids netvsc xdp-merging 'xdp native pass'
rule=('feature rx-ntuple-filter on' 'rule tcp6 dst-port 9 queue 0 loc 1')
check "any rule" forbids ena 'lacks rules' "${rule[@]}"
check "or a rule of the wrong type" forbids ixgbe rule-lacks "${rule[@]}"
check "or a second mask" forbids i40e 'only one mask' "${rule[@]}" \
	'rule udp6 dst-port 9 queue 0 loc 2' 'rule tcp6 src-port 9 queue 0 loc 3'

make_pair
check "a zero-copy socket" prints 'OK zero-copy.*xdp-lacks.*profile ena.*xsk-close => OK' \
	amid 'xsk zero-copy keep' xsk-close configure b0 profile ena

check "default takes a ring that only the last profile allowed" \
	default_follows mlx5 'rings rx 8192'
check "and brings it into its own range" prints 'rings.rx=4096 ' ask state
check "so for a small one" default_follows bnxt 'rings rx 4'
check "which grows" prints 'rings.rx=16 ' ask state
check "default takes a rule past its last location" \
	default_follows mlx5 'rule udp4 dst-port 9 queue 0 loc 1023'
check "and keeps it" prints 'Filter: 1023' on b0 ethtool -n b0
check "but gives no other such a place" prints '=> EINVAL' ask "${rule[0]}" \
	'rule udp4 dst-port 8 queue 0 loc 1022'

if ! has_rss_contexts; then
	skip "RSS contexts" "Linux 6.8 to 6.11 have an interface of their own"
else
	check "an RSS context" forbids i40e max-rss-contexts 'rss context new equal 1'

	make_pair
	ask 'rss context new equal 1' >/dev/null
	configure b0 rss-key-size 52
	check "the key keeps its length beside an RSS context" prints '=> OK' ask 'rss key 40'
	check "and follows the setting when that goes" prints 'key 52 => OK' \
		ask 'rss context 1 delete' 'rss key 52'
	configure b0 lacks rss-key
	check "an end without a key has no further context" prints '=> EOPNOTSUPP' \
		ask 'rss context new equal 1'
fi
if kernel_at_least 6 12; then
	make_pair
	configure b0 lacks rss
	ip -n "$B" link add other type wirenic
	check "an end without RSS does not end a dump of the others'" prints 'OK contexts=2' ask rss-dump
	ip -n "$B" link del other

	check "netdev's listeners hear when a hint goes" prints 'notices=0.*notices=1 ' \
		amid xdp-notices xdp-notices configure b0 xdp-lacks hash-hint
	check "once, if xdp-features change too" prints 'notices=0.*notices=1 ' \
		amid xdp-notices xdp-notices configure b0 xdp-lacks native
	check "and not of other settings" prints 'notices=0.*notices=0 ' \
		amid xdp-notices xdp-notices configure b0 pad garbage

	ask 'rings data-split on' 'rings data-split off' >/dev/null
	configure b0 lacks data-split
	check "an earlier tcp-data-split does not keep the rings from changing" prints '=> OK' \
		ask 'rings rx 512'
else
	skip "netlink's dumps and notifications, and tcp-data-split" "needs Linux 6.12"
fi

# IFLA_WIRENIC_BASED_ON, as a number whose bytes are a string
configure b0 lacks address
observe set dev="$B/b0" attributes="37:$(printf 'a\nb\0' | od -An -tu4 | tr -d ' ')"
check "a profile's name cannot start a line of the kernel's log" \
	wait_until logs_refusal '(profile a?b)'

make_pair
ask "${rule[@]}" >/dev/null
configure b0 profile mlx5
check "a profile that allows a rule keeps it, with ntuple on" prints 'Total 1 rules' on b0 ethtool -n b0

make_pair
new=$(ask state)
for profile in $(wirenic profiles | sed '/^$/Q; s/ .*//'); do
	configure b0 profile "$profile"
done
configure b0 profile default ntuple off
check "after every profile, default shows what a new link does" diff - <(ask state) <<<"$new"

ask 'rings rx 1024' >/dev/null
configure b0 profile mlx5
configure b0 profile ixgbe
check "a ring that the user has sized keeps its size, and the other follows the profile" \
	prints 'rings.rx=1024 .*rings.tx=512 ' ask state

configure b0 profile ena
check "a feature that the NIC lacks is fixed" feature_is tx-udp_tnl-segmentation off-fixed
configure b0 tx-udp_tnl-segmentation on
check "only for ethtool" feature_is tx-udp_tnl-segmentation on-fixed
spawn "$B" stdbuf -oL ethtool --monitor -k b0 >"$tmp/monitor"
monitor=$!
wait_until grep -q listening "$tmp/monitor"
configure b0 tx-udp_tnl-segmentation off
check "of which ethtool's listeners hear" wait_until \
	grep -F 'tx-udp_tnl-segmentation: off [fixed]' "$tmp/monitor"
stop $monitor
configure b0 tx-udp_tnl-segmentation on fixed-offloads none
check "and a setting lifts that" feature_is tx-udp_tnl-segmentation on
check "a refusal names the profile, even after other settings" \
	prints 'EINVAL.*MTU 3498 \(profile ena\)' ask 'mtu 4000' 'xdp native pass' 'mtu 1500'
configure b0 lacks none
check "and lacks none lifts a missing operation" prints '=> OK' ask 'pause rx on'

make_pair
configure b0 profile r8169
check "without native XDP the kernel falls back to generic" prints 'xdp=generic' ask 'xdp any pass'
ask 'xdp any off' 'mtu 1501' >/dev/null
check "r8169 has no checksum offload above MTU 1500" feature_is tx-checksum-ipv4 off
ask 'mtu 1500' >/dev/null
check "and has it again at 1500" feature_is tx-checksum-ipv4 on

configure b0 profile netvsc
check "netvsc starts with LRO" feature_is rx-lro on
set_sysctl "$B" net/ipv4/conf/b0/forwarding=1
configure b0 profile vmxnet3
check "which a profile does not turn on again on a router" feature_is rx-lro off

configure b0 profile bnxt
check "bnxt turns rx-gro-hw off for a program" prints 'rx-gro-hw=off' ask 'xdp native pass'
check "and on again afterwards" prints 'rx-gro-hw=on' ask 'xdp native off'
if kernel_at_least 6 3; then
	configure b0 profile mlx5
	check "mlx5 advertises no XDP beside LRO" prints 'xdp-features=nothing' ask 'feature rx-lro on'
	check "and redirects only with a program" prints 'xdp-features=[^ ]*ndo-xmit' \
		ask 'feature rx-lro off' 'xdp native pass'
else
	skip "mlx5's xdp-features" "needs Linux 6.3"
fi

clear_ends
check "a link cannot be created in a state that its profile forbids" \
	refuses 'max-mtu is 1500' on a wirenic add a0 mtu 9000 profile genet
check "and none is left" refuses 'does not exist' ip -n "$A" link show a0
on a wirenic add a0 peer b0 netns "$B" profile ena
check "a link that is created as ena uses all of its queues, and so refuses XDP" \
	prints 'EINVAL.*half of the queues' ask 'xdp native pass'
check "until half are free" prints 'xdp=native' ask 'channels combined 2' 'xdp native pass'

need_idle_veth
wirenic as-veth --on profile ena
at_exit wirenic as-veth --off
clear_ends
ip -n "$A" link add a0 type veth peer name b0 netns "$B"
check "so does a veth, on any number of CPUs" prints 'EINVAL.*half of the queues' ask 'xdp native pass'
check "which can be given an address" prints '=> OK' ask "address $B_MAC"
check "but only while it is down" prints '=> EOPNOTSUPP' ask 'up nowait' "address $A_MAC"
