#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each run of a sweep starts clean: what the last one made and left is removed, and nothing else.
# shellcheck disable=SC2016 # for the inner shells

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

export tmp left=left-$$

# sweep ARGUMENT... SCRIPT: in $A
sweep() {
	in_ns "$A" wirenic sweep "${@:1:$#-1}" -- sh -ec "${*: -1}"
}

has_link() {
	ip -n "$1" link show "$2" &>/dev/null
}

is_gone() {
	[[ ! -e /proc/$(<"$1") ]]
}

nothing_is_left() {
	[[ $(ip -n "$A" -br link; ip -n "$B" -br link; ip netns) == "$world" ]] && is_gone "$tmp/daemon"
}

is_restored() {
	[[ $(wirenic show "$B/b0") == "$settings" ]]
}

make_pair wirenic
export B
ip -n "$A" link add old type dummy
world=$(ip -n "$A" -br link; ip -n "$B" -br link; ip netns)
settings=$(wirenic show "$B/b0")

# Every line would fail if the last run's were still there.
untidy='ip netns add $left
	ip link add l0 type wirenic peer name l1 netns $left
	ip link add br0 type bridge
	ip -n $B link add d0 type dummy
	ip link add link a0 name v0 netns $left type vlan id 7
	test ! -e "/proc/$(cat $tmp/daemon || echo none)"
	setsid sleep 600 &
	echo $! >$tmp/daemon
	until grep -q sleep /proc/$!/comm; do sleep 0.05; done'

removes_what_a_run_left() {
	local report=$$-leftovers.json

	sweep --json -p gve,ena "$untidy" >"$evidence/$report" 2>/dev/null || true
	check_outside "a test that leaves everything behind passes again, and the report lists it" \
		jq -e --arg b "$B" --arg left "$left" '.passed and .leftovers.runs == 2 and
		(.leftovers.removed | sort) == ["link br0", "link d0 in namespace \($b)", "link l0",
			"namespace \($left)", "process sleep"] and .leftovers.not_removed == []' "$report"
	check "nothing is left of it" nothing_is_left
	check "a tidy test is not accused, however slowly its namespace goes" prints '^[^T]*2 passed' \
		sweep -p gve,ena 'ip netns add $left; ip link add l0 type wirenic peer name l1 netns $left
			ip netns del $left'
}

# This script is no descendant of the sweep.
spares_what_others_make() {
	sweep --json -p gve 'ip link add l0 type wirenic; : >$tmp/running; until [ -e $tmp/made ]; do sleep 0.05; done
		ip netns add $left; ip link set old netns $left; ip link set other netns $B' &>"$tmp/report" &
	wait_until test -e "$tmp/running"
	ip -n "$A" link add other type wirenic
	setup_ns C
	: >"$tmp/made"
	check "a sweep passes while others make links" wait $!
	check "their links stay, also one that the run moved" has_link "$B" other
	check "and so do their namespaces" has_link "$C" lo
	check "a link that the run took into its namespace comes back" has_link "$A" old
	check "and the report says so" grep -q "link old (moved back)" "$tmp/report"
	check "and that the coverage is not the test's alone" grep -q '"ends_by_others": 2' "$tmp/report"
	ip -n "$B" link del other
	ip netns del "$C"
}

# Here only a process keeps the namespace alive, and so the link in it.
returns_what_a_run_borrowed() {
	local borrow='ip link add l0 type wirenic; rm -f $tmp/apart
		unshare -n sh -c ": >$tmp/apart; exec sleep 600" &
		until [ -e $tmp/apart ]; do sleep 0.05; done; ip link set old netns $! name a0'

	check "a borrowed link comes back under its own name" sweep -p gve,ena "$borrow"
	check "a sweep ends a command that holds one" refuses borrowed \
		sweep -v -p gve "$borrow; echo borrowed; kill \$PPID; sleep 600"
	check "and first takes it back" has_link "$A" old
}

removes_every_kind_of_name() {
	check "a name that is a link to a process is removed" sweep -p gve,ena 'ip link add l0 type wirenic
		rm -f $tmp/apart; unshare -n sh -c ": >$tmp/apart; exec sleep 600" &
		until [ -e $tmp/apart ]; do sleep 0.05; done; ln -s /proc/$!/ns/net /run/netns/$left'
	check "and one that was mounted out of our sight" sweep -p gve,ena 'ip link add l0 type wirenic
		unshare -m ip netns add $left'
	check "one for another's namespace is reported, and stays" prints "still left namespace $left" \
		sweep -p gve 'ip link add l0 type wirenic; ip netns attach $left $$'
	check "until its owner removes it" ip netns del "$left"
}

finds_processes_under_a_foreign_proc() {
	check "processes are found where /proc has other numbers" prints 'removed +process sleep' \
		in_ns "$A" unshare -pf wirenic sweep -p gve "$B/b0" -- sh -c 'setsid sleep 600 &'
}

spares_what_a_module_makes() {
	local name="the links that a module makes as it loads stay"

	if [[ -d /sys/module/ifb ]] || ! modprobe -nq ifb; then
		skip "$name" "ifb is loaded, or is no module"
		return
	fi
	check "$name" sweep -p gve,ena 'ip link add l0 type wirenic; modprobe ifb numifbs=1
		test -e /sys/class/net/ifb0'
	rmmod ifb
}

refuses_a_second_sweep() {
	local end

	for end in "$B/b0" "$A/a0"; do
		check "a second sweep, of ${end#*/}, is refused and changes nothing" \
			prints 'another sweep is using it or its peer.*rx-layout +paged' \
			sweep -v -p gve "$B/b0" "! wirenic sweep -p e1000e $end -- true; wirenic show $B/b0"
	done
	check "and the link gets its settings back" is_restored
}

# A sweep is two processes. Its command's parent is the second.
survives_sigkill() {
	local victim pid

	for victim in first second; do
		rm -f "$tmp/sweeper"
		nsenter --net="/run/netns/$A" wirenic sweep -p gve "$B/b0" -- sh -ec "$untidy
			trap '' TERM; echo \$PPID >$tmp/sweeper; sleep 600" 2>/dev/null &
		pid=$!
		wait_until test -s "$tmp/sweeper"
		if [[ $victim == first ]]; then kill -KILL $pid; else kill -KILL "$(<"$tmp/sweeper")"; fi
		wait $pid 2>/dev/null || true
		check "if the $victim process is killed, the link gets its settings back" wait_until is_restored
		check "and nothing is left of the command" nothing_is_left
		wait_until is_gone "$tmp/sweeper"
	done
}

ends_the_command_with_both() {
	wirenic sweep -p gve "$B/b0" -- sh -c 'echo $$ >$tmp/command; echo $PPID >$tmp/both; exec sleep 600' &
	wait_until test -s "$tmp/both"
	kill -STOP $! "$(<"$tmp/both")"
	kill -KILL $! "$(<"$tmp/both")"
	wait $! 2>/dev/null || true
	check "the command does not outlive both" wait_until is_gone "$tmp/command"
}

serves_a_tenant() {
	check "an unprivileged user's sweep cleans up too" prints 'removed +link d0.*2 passed' \
		setpriv --reuid 65534 --regid 65534 --clear-groups unshare -Urn sh -ec \
		'/proc/self/fd/3 add t0; /proc/self/fd/3 sweep -p gve,ena t0 -- ip link add d0 type dummy' \
		3<"$(command -v wirenic)"
}

removes_what_a_run_left
spares_what_others_make
returns_what_a_run_borrowed
removes_every_kind_of_name
finds_processes_under_a_foreign_proc
spares_what_a_module_makes
refuses_a_second_sweep
survives_sigkill
ends_the_command_with_both
serves_a_tenant
