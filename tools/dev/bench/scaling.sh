#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Many flows, many pairs, and the memory that they take. On counted time.
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

flows() {
	tcp ours --parallel "$1" "${FLOW_OPTIONS[@]}"
}

used_kb() {
	sync
	echo 3 >/proc/sys/vm/drop_caches
	sleep 2
	# Pages on the per-CPU lists are free too.
	awk '/^MemFree/ { kb -= $2 } $1 == "count:" { kb -= 4 * $2 } END { print kb }' \
		/proc/meminfo /proc/zoneinfo
}

# pair_commands COUNT [KIND]
pair_commands() {
	local i

	for ((i = 0; i < $1; i++)); do
		echo "link add p$i group 7 up type ${2:-wirenic} peer name q$i"
		echo "link set q$i up"
	done
}

add_pairs() {
	pair_commands "$@" | ip -n crowd -batch -
}

# Prints KB.
idle_pair() {
	local count=200 before

	before=$(used_kb)
	add_pairs $count "$@"
	echo $((($(used_kb) - before) / count))
	ip -n crowd link del group 7
}

# Waiting for RCU takes time but is no work.
busy_ms() {
	awk '$1 == "cpu" { print ($2 + $4 + $7 + $8) * 10 }' /proc/stat
}

# Prints the CPU's ns to create a pair, bring it up and delete it, with COUNT at a time.
life_cycle() {
	local total=1000 start cycle

	for ((cycle = 0; cycle < total / $1; cycle++)); do
		pair_commands "$1"
		echo 'link del group 7'
	done >/tmp/commands
	start=$(busy_ms)
	ip -n crowd -batch /tmp/commands
	sleep 2
	echo $((($(busy_ms) - start) * 1000000 / total))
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

pair veth veth
connect veth
both veth tx off
row Scaling '100 flows' 'veth, tx off' Mbit/s
compare tcp ours veth --parallel 100 "${FLOW_OPTIONS[@]}"

for qdisc in pfifo_fast fq_codel; do
	sysctl -qw net.core.default_qdisc=$qdisc
	row Memory "An idle pair that is up, with $qdisc" '' KB 200
	echo "ours $(idle_pair)"
done
row Memory 'An idle veth pair, which has no qdisc' '' KB
echo "ours $(idle_pair veth)"

row Memory 'Buffers left two seconds after 100 flows' '' KB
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
