#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Many flows, many pairs, and the memory that they take. On counted time.
# shellcheck source=tools/bench/lib.sh
. "${0%/*}/lib.sh"

flows() {
	tcp ours --parallel "$1" --length 128K
}

used_kb() {
	sync
	echo 3 >/proc/sys/vm/drop_caches
	sleep 2
	# Pages on the per-CPU lists are free too.
	awk '/^MemFree/ { kb -= $2 } $1 == "count:" { kb -= 4 * $2 } END { print kb }' \
		/proc/meminfo /proc/zoneinfo
}

add_pairs() {
	local i

	for ((i = 0; i < $1; i++)); do
		printf 'link add p%d group 7 type wirenic\nlink set p%d up\nlink set p%dp up\n' $i $i $i
	done | ip -n crowd -batch -
}

# Prints ns to create a pair, bring it up and delete it.
life_cycle() {
	local start=${EPOCHREALTIME/./} cycle

	for ((cycle = 0; cycle < 1000 / $1 && cycle < 10; cycle++)); do
		add_pairs "$1"
		ip -n crowd link del group 7
	done
	echo $(((${EPOCHREALTIME/./} - start) * 1000 / ($1 * cycle)))
}

among() {
	add_pairs $(($1 - 1))
	sleep 2
	tcp ours
	ip -n crowd link del group 7
}

pair ours wirenic
connect ours
ip netns add crowd
ip netns exec crowd sysctl -qw net.ipv6.conf.default.disable_ipv6=1

row Scaling '100 flows' '1 flow' Mbit/s
compare flows 100 1

row Memory 'An idle pair that is up' '' KB 256
before=$(used_kb)
add_pairs 200
echo "ours $((($(used_kb) - before) / 200))"
ip -n crowd link del group 7

row Memory 'Buffers that a busy pair keeps' '' KB
flows 100 >/dev/null
after=$(used_kb)
# A new MTU replaces the pools, which gives back all that they hold.
ip -n ours-a link set a0 mtu 1499
ip -n ours-b link set b0 mtu 1499
echo "ours $((after - $(used_kb)))"

row Scaling 'iperf3 among 1,000 pairs' 'among 10' Mbit/s
ROUNDS=1 compare among 1000 10
row Scaling 'Making and deleting 1,000 pairs' '10 pairs' 'ns a pair'
ROUNDS=1 compare life_cycle 1000 10
