# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A benchmark prints a "row" line and then samples: "ours VALUE" and "peer VALUE".
set -euo pipefail
shopt -s inherit_errexit

# row SECTION TITLE PEER UNIT [TARGET]: the target is the least ratio, or without
# a peer the largest value.
row() {
	printf 'row\t%s\t%s\t%s\t%s\t%s\n' "$1" "$2" "$3" "$4" "${5-}"
}

die() {
	echo "bench: $*" >&2
	exit 1
}

# offload NAMESPACE DEVICE FEATURE on|off...
offload() {
	ip netns exec "$1" ethtool -K "${@:2}" &>/dev/null
}

wait_up() {
	until [[ $(ip -n "$1" link show "$2") == *'state UP'* ]]; do
		sleep 0.01
	done
}

# Each contender has two namespaces, NAME-a with the sender and NAME-b with the receiver.

# pair NAME KIND: a0 and b0, as yet without addresses.
pair() {
	local ns

	for ns in "$1-a" "$1-b"; do
		ip netns add "$ns"
		ip -n "$ns" link set lo up
		ip netns exec "$ns" sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	done
	ip -n "$1-a" link add a0 type "$2" peer name b0 netns "$1-b"
	ip -n "$1-a" link set a0 up
	ip -n "$1-b" link set b0 up
}

# nic NAME: a veth pair that plays a NIC. It has no TSO, its checksum offload is free, and it
# receives with GRO.
nic() {
	pair "$1" veth
	offload "$1-a" a0 tso off tx-udp-segmentation off
	offload "$1-b" b0 gro on
}

# stack NAMESPACE LOWER KIND [IP_LINK_OPTION...]: w0, on top of LOWER.
stack() {
	ip -n "$1" link add link "$2" name w0 type "$3"
	ip -n "$1" link set w0 up "${@:4}"
}

readonly RECEIVER=192.0.2.2

# Long enough that filling the sockets' buffers is not what is measured.
# shellcheck disable=SC2034 # for those that source this
readonly FLOW_OPTIONS=(--length 128K --omit 1)

# connect NAME [SENDER [RECEIVER]]
connect() {
	ip -n "$1-a" address add 192.0.2.1/24 dev "${2:-a0}"
	ip -n "$1-b" address add $RECEIVER/24 dev "${3:-b0}"
	wait_up "$1-a" "${2:-a0}"
	wait_up "$1-b" "${3:-b0}"
}

# both NAME FEATURE on|off...
both() {
	offload "$1-a" a0 "${@:2}"
	offload "$1-b" b0 "${@:2}"
}

remove() {
	local name

	for name; do
		ip netns del "$name-a"
		ip netns del "$name-b"
	done
}

# counter NAMESPACE DEVICE NAME
counter() {
	ip netns exec "$1" ethtool -S "$2" | awk -v name="$3:" '$1 == name { print $2 }'
}

# tcp NAME [IPERF3_OPTION...]: prints Mbit/s received.
tcp() {
	local server report

	ip netns exec "$1-b" iperf3 --server --one-off >/dev/null &
	server=$!
	until [[ $(ss -N "$1-b" -Hlt) ]]; do
		sleep 0.01
	done
	report=$(ip netns exec "$1-a" iperf3 --client $RECEIVER --length 1M --time 1 --format m "${@:2}")
	wait $server
	[[ $(ip netns exec "$1-b" nstat -asz TcpInCsumErrors) =~ Errors\ +0 ]] ||
		die "$1 delivered bad checksums"
	# The last such line is the total over all streams.
	awk '/receiver$/ { rate = $(NF - 2) } END { print rate }' <<<"$report"
}

# udp NAME BYTES COUNT BURST: prints datagrams a second, each received and compared.
udp() {
	bench-udp "/run/netns/$1-a" "/run/netns/$1-b" $RECEIVER "${@:2}"
}

# compare MEASURE OURS PEER [ARGUMENT...]: interleaved samples of two contenders.
compare() {
	local round value

	for ((round = 0; round < ${ROUNDS:-3}; round++)); do
		value=$("$1" "$2" "${@:4}")
		echo "ours $value"
		value=$("$1" "$3" "${@:4}")
		echo "peer $value"
	done
}
