# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The ways from a0 to b0, and the transfers that each carries. A path has a number N, and its hosts
# are 1 and 2 of 198.18.N.0/24 and of 2001:db8:N::/64.
# shellcheck disable=SC2154 # lib.sh sets $here
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"
# shellcheck source=selftests/lib/ipsec.sh
. "$here/lib/ipsec.sh"

declare -A path_number=([plain]=100 [multicast]=100 [vlan]=101 [qinq]=102 [esp-transport]=103
	[esp-tunnel]=104)

# None has as many frames as the smallest receive ring, the rtl8139's 64, so none can overflow it.
declare -rA TRANSFERS=(
	[tcp]='tcp bytes=24000'
	[udp]='udp count=4 size=1 grow=333'
	[segments]='udp count=10 size=1201 segments=5'
	[fragments]='udp count=2 size=4000'
	[sctp]='sctp bytes=12000 size=1000'
)

# The host must stall for this many seconds to cause a retransmission.
readonly LEAST_RTO=2

# transfers_of PATH: stores in REPLY their names, each with its IP version.
transfers_of() {
	case $1 in
	plain) REPLY='tcp4 tcp6 udp4 udp6 segments4 segments6 fragments4 fragments6 sctp4 sctp6' ;;
	multicast) REPLY='udp4 udp6 segments4 segments6' ;;
	# The stack refuses UDP_SEGMENT under IPsec.
	esp-*) REPLY='tcp4 tcp6 udp4 udp6 sctp4' ;;
	vlan | qinq) REPLY='tcp4 tcp6 segments4 segments6 sctp4' ;;
	vxlan | vxlan-csum | gre4) REPLY='tcp4 tcp6 udp4 segments4 segments6 sctp4' ;;
	ipip) REPLY='tcp4 segments4' ;;
	sit) REPLY='tcp6 segments6' ;;
	*-csum) REPLY='tcp4 segments6' ;;
	*) REPLY='tcp6 segments4' ;;
	esac
}

# request_for PATH TRANSFER out|in: stores in REPLY a line for the helper's batch.
request_for() {
	local n=${path_number[$1]} from=$A/a0 to=$B/b0 host=2 address

	[[ $3 == out ]] || from=$B/b0 to=$A/a0 host=1
	case $1-${2: -1} in
	multicast-4) address="233.252.0.1 join=$to dev=$from" ;;
	multicast-6) address="ff05::db8:0:1 join=$to dev=$from" ;;
	*-4) address=198.18.$n.$host ;;
	*-6) address=2001:db8:$n::$host ;;
	esac
	REPLY="${TRANSFERS[${2%?}]} from=${from%/*} to=${to%/*} address=$address"
}

# plan_routes a|b DEVICE NUMBER: adds to $batch the routes to the other host.
plan_routes() {
	local own=1 other=2 prefix

	[[ $1 == a ]] || own=2 other=1
	for prefix in "198.18.$3." "2001:db8:$3::"; do
		batch+=("route replace $prefix$other dev $2 src $prefix$own rto_min ${LEAST_RTO}s")
	done
}

# plan_path a|b DEVICE PATH
plan_path() {
	local n=${path_number[$3]}

	plan_networks "$1" "$2" "198.18.$n." "2001:db8:$n::"
	plan_routes "$1" "$2" "$n"
}

# start_end a|b: all that goes when that side's device does.
start_end() {
	local path batch=("link set lo up")

	plan_end "$1" "${1}0" "${A4%1}" "${A6%1}"
	for path in plain esp-transport esp-tunnel; do
		plan_path "$1" "${1}0" $path
	done
	batch+=("link add link ${1}0 name v100 $SILENT up type vlan id 100"
		"link add link ${1}0 name s200 $SILENT up type vlan protocol 802.1ad id 200"
		"link add link s200 name v300 $SILENT up mtu 1496 type vlan id 300")
	plan_path "$1" v100 vlan
	plan_path "$1" v300 qinq
	namespace_of "$1"
	ip_batch "$REPLY" "${batch[@]}"
}

add_ipsec() {
	local transport=${path_number[esp-transport]} tunnel=${path_number[esp-tunnel]}

	protect esp "198.18.$transport."{1,2}
	protect esp "2001:db8:$transport::"{1,2}
	protect esp "198.18.$tunnel."{1,2} "$A4" "$B4"
	protect esp "2001:db8:$tunnel::"{1,2} "$A6" "$B6"
}

# add_paths PATH...: what is not tied to a device, and so serves macvlan and the uplink in turn.
add_paths() {
	local path tunnels=() side batch ns

	for path; do
		[[ ! -v TUNNELS[$path] ]] || tunnels+=("$path")
	done
	modprobe -a sctp fou esp4_offload esp6_offload
	for ns in "$A" "$B"; do
		set_sysctl "$ns" net/ipv4/tcp_{early_retrans=0,no_metrics_save=1} \
			net/sctp/{rto_min=${LEAST_RTO}000,sack_timeout=1}
		ip_batch "$ns" "link set lo up" "${FOU_PORTS[@]}"
	done
	add_ipsec
	((${#tunnels[@]})) || return 0
	add_tunnels "${tunnels[@]}"
	for side in a b; do
		batch=()
		for path in "${tunnels[@]}"; do
			path_number[$path]=${tunnel_number[$path]}
			plan_routes $side "$path" "${path_number[$path]}"
		done
		namespace_of $side
		ip_batch "$REPLY" "${batch[@]}"
	done
}
