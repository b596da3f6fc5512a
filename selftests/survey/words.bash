# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # lib.sh and "path" share these variables
#
# The words in which paths are written. A path is a function path_NAME in a file of paths/. It builds
# a topology, says where to send if that is not the other end of the link, and names its proofs.
#
# Both hosts are set up alike, so a command is written once, with these words in it:
#   DEV                    the host's wirenic
#   NEAR, FAR              1 or 2: the number of this host, and of the other
#   NEAR4, NEAR6, NEAR_MAC this host's addresses on DEV; and FAR4, FAR6, FAR_MAC
# After "midway" a command is for each of M's two ports. NEAR is then the host on that port, and
# OTHER is the other port.

# Every transfer goes to the first port, unless it is meant to be refused.
readonly PORT=7000 CLOSED_PORT=7009
# A path may change these. "path" has the transfers' names.
transfers='datagrams fragments stream' versions='4 6' further_settings=''
# For a path that rewrites or reads ports, which only the first fragment has.
readonly UNFRAGMENTED='datagrams stream'
sides='a b' networks=0 destinations=() proofs=() further_ends=()

# Commands

# fill a|b|m0|m1 TEXT: stores in REPLY the text for that side.
fill() {
	local near=1 far=2 near_mac=$A_MAC far_mac=$B_MAC device=$1 other=m1

	[[ $1 == @(a|m0) ]] || near=2 far=1 near_mac=$B_MAC far_mac=$A_MAC other=m0
	[[ $1 == m? ]] || device=${1}0
	REPLY=${2//DEV/$device} REPLY=${REPLY//OTHER/$other}
	REPLY=${REPLY//NEAR_MAC/$near_mac} REPLY=${REPLY//FAR_MAC/$far_mac}
	REPLY=${REPLY//NEAR4/${A4%1}$near} REPLY=${REPLY//FAR4/${A4%1}$far}
	REPLY=${REPLY//NEAR6/${A6%1}$near} REPLY=${REPLY//FAR6/${A6%1}$far}
	REPLY=${REPLY//NEAR/$near} REPLY=${REPLY//FAR/$far}
}

# midway WORD...: for each of M's ports. "once" is for M as a whole.
midway() {
	sides='m0 m1' "$@"
}

once() {
	sides=m0 "$@"
}

# feed COMMAND LINE...: runs COMMAND on each side, with the lines as its input.
feed() {
	local side input command

	printf -v input '%s\n' "${@:2}"
	for side in $sides; do
		fill "$side" "$1"
		read -ra command <<<"$REPLY"
		fill "$side" "$input"
		on "$side" "${command[@]}" <<<"$REPLY"
	done
}

run() {
	feed "$*"
}

ips() {
	feed 'ip -batch -' "$@"
}

tcs() {
	feed 'tc -batch -' "$@"
}

# in_each FUNCTION TEXT: for each side, calls FUNCTION with its namespace and the words of TEXT.
in_each() {
	local side words

	for side in $sides; do
		fill "$side" "$2"
		read -ra words <<<"$REPLY"
		namespace_of "$side"
		"$1" "$REPLY" "${words[@]}"
	done
}

# sysctls PATH=VALUE...: below /proc/sys/net.
sysctls() {
	in_each set_sysctl "${*/#/net/}"
}

# serve COMMAND...: runs on each side until the path ends.
serve() {
	in_each spawn "$*"
}

# needs OPTION...: skips the path on a kernel that lacks one.
needs() {
	local option

	for option; do
		grep -q "^CONFIG_$option=" "$VM_KERNEL_DIR/config" || skip_all "the kernel lacks CONFIG_$option"
	done
}

# borrow MODULE...: for modules whose mere presence would change later paths.
borrow() {
	modprobe -a "$@"
	at_exit wait_until rmmod "$@"
}

# Proofs. The namespaces are new, so every counter starts at zero.

# all_counted SIDE REGEX COMMAND: REGEX matches the output, and its group is never 0.
all_counted() {
	local words rest count=0

	read -ra words <<<"$3"
	rest=$(on "$1" "${words[@]}") || return
	echo "$rest"
	while [[ $rest =~ $2 ]]; do
		((BASH_REMATCH[1] && ++count)) || return
		rest=${rest#*"${BASH_REMATCH[0]}"}
	done
	((count))
}

# prove REGEX COMMAND...: after the traffic, on each side, all_counted holds. It waits, because some
# counters, as IPVS's, are added up only every few seconds.
prove() {
	local side words proof

	for side in $sides; do
		fill "$side" "${*:2}"
		words=("$side counts in '$REPLY'" wait_until all_counted "${side:0:1}" "$1" "$REPLY")
		proof=${words[*]@Q}
		[[ " ${proofs[*]} " == *" $proof "* ]] || proofs+=("$proof")
	done
}

# prove_device DEVICE [rx|tx]
prove_device() {
	prove "\"${2:-rx}\":\\{\"bytes\":([0-9]+)" ip -json -statistics link show dev "$1"
}

# prove_arrival MATCH...: frames arrive that meet each of these matches of nftables.
prove_arrival() {
	rules netdev "${@/#/ingress }"
}

# Topologies

pair() {
	make_pair
}

# A -- M -- B, with nothing yet that joins M's ports.
chain() {
	make_chain
}

# Each port has the address of the host beyond it, so the hosts need not know of the router.
router() {
	chain
	midway ips 'link set lo up' "link set DEV address FAR_MAC $SILENT" \
		"address add ${A4%1}10NEAR/32 dev DEV" "address add ${A6%1}10NEAR/128 dev DEV nodad" \
		'route add NEAR'{4,6}' dev DEV' 'neighbour add NEAR'{4,6}' lladdr NEAR_MAC dev DEV'
	once sysctls ipv4/ip_forward=1 ipv6/conf/all/forwarding=1
}

# switch [BRIDGE_OPTION...]
switch() {
	chain
	once ips "link add br0 up type bridge mcast_snooping 0 $*" 'link set m'{0,1}' master br0'
}

# send_to ADDRESS...: but for those of an IP version that the path does not have.
send_to() {
	local address version

	for address; do
		version=4
		[[ $address != *:* && $address != FAR6 ]] || version=6
		[[ $versions != *$version* ]] || destinations+=("$address")
	done
}

# Stores the prefixes of a further network in $net4 and $net6, and sends to it.
new_network() {
	((++networks))
	net4=198.18.$networks. net6=2001:db8:$networks::
	send_to "${net4}FAR" "${net6}FAR"
}

# network DEVICE [LINE...]: a further network on an Ethernet device, which the lines for ip make.
network() {
	raw_network "$@" "link set dev $1 address NEAR_MAC"
	neighbours "$1"
}

# neighbours DEVICE: the other host's addresses in the last network have its link's address.
neighbours() {
	ips "neighbour replace "{"$net4","$net6"}"FAR lladdr FAR_MAC dev $1"
}

# raw_network DEVICE [LINE...]: the same for a device without neighbours.
raw_network() {
	new_network
	ips "${@:2}" "link set dev $1 $SILENT mtu ${mtu:-1380} up" "address add ${net4}NEAR/24 dev $1" \
		"address add ${net6}NEAR/64 dev $1 nodad"
	[[ $1 == DEV ]] || prove_device "$1"
}

# routed_network ROUTE4 [ROUTE6]: a further address for each host, which the other reaches so.
routed_network() {
	local lines=()

	new_network
	[[ $versions != *4* ]] || lines+=("route add ${net4}FAR src ${net4}NEAR mtu 1380 $1")
	[[ $versions != *6* ]] || lines+=("route add ${net6}FAR mtu 1380 ${2:-$1}")
	ips "address add ${net4}NEAR/32 dev DEV" "address add ${net6}NEAR/128 dev DEV nodad" "${lines[@]}"
}

# Leaves room for headers that the stack does not know of.
leave_room() {
	ips 'route add FAR'{4,6}' dev DEV mtu 1380'
}

# Puts the header of either IP version in the linear part, under every layout. At ingress nobody
# has pulled it yet, and some code, such as ipv6_find_hdr(), reads it from there all the same.
pull_ip_header() {
	further_settings='rx-head 54'
}

# TCP's data is then ECN-capable, and can be marked.
use_ecn() {
	sysctls ipv4/tcp_ecn=1
}

# Rules. Each must count packets, or the path fails.

# rules FAMILY 'HOOK RULE'...: for nftables. The hook nat-HOOK is that of a chain for NAT.
rules() {
	local rule hook type lines=("add table $1 survey")

	for rule in "${@:2}"; do
		hook=${rule%% *} rule=${rule#* }
		case $hook in
		ingress | egress) type="filter hook $hook device DEV priority 0" ;;
		nat-*) type="nat hook ${hook#nat-} priority 0" ;;
		*) type="filter hook $hook priority -150" ;;
		esac
		[[ $rule == *counter* ]] || rule+=' counter'
		lines+=("add chain $1 survey $hook-DEV { type $type; }" "add rule $1 survey $hook-DEV $rule")
	done
	feed 'nft -f -' "${lines[@]}"
	prove 'counter packets ([0-9]+)' nft list ruleset
}

# filters DEVICE 'ingress|egress FILTER'...: for tc, in this order.
filters() {
	local filter lines=("qdisc replace dev $1 clsact")

	for filter in "${@:2}"; do
		lines+=("filter add dev $1 ${filter%% *} pref ${#lines[@]} ${filter#* }")
		prove 'Sent ([0-9]+) bytes' tc -statistics filter show dev "$1" "${filter%% *}"
	done
	tcs "${lines[@]}"
}
