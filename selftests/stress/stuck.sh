#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An end that receives nothing must never hang the other's removal, or keep the
# sender's sockets and namespace alive.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

# Leaves packets in a0's ring and in its qdisc, charged to a socket that is closed.
# BQL lets one in at a time, so a wait for each would add up.
jam() {
	make_pair && configure b0 alloc-fail 1 &&
		ip netns exec "$A" bash -ec "
			echo 0 >/sys/class/net/a0/queues/tx-0/byte_queue_limits/limit_max
			exec >/dev/udp/$B4/9
			for _ in {1..100}; do echo jam; done" &&
		wait_until reaches "$B" b0 rx_alloc_failures 1
}

gone() {
	wait_until refuses 'does not exist' ip -n "$1" link show "$2"
}

delete() {
	jam && on "$1" ip link del "$1" && gone "$A" a0 && gone "$B" b0
}

recover_after_down() {
	jam && ip_batch "$A" "link set a0 down" && configure b0 alloc-fail 0 && bring_up a a0 &&
		wait_up "$A" a0 && wait_up "$B" b0 && carries_tcp
}

delete_with_peer_down() {
	jam && ip -n "$B" link set b0 down && ip -n "$A" link del a0 && gone "$B" b0
}

delete_namespace() {
	jam && ip netns del "$A" && gone "$B" b0
}

check "the sender is deleted" delete a0
check "the stuck end is deleted" delete b0
check "the sender goes down, and works again" recover_after_down
check "the stuck end goes down, and the sender is deleted" delete_with_peer_down
check "the sender's namespace is deleted" delete_namespace
