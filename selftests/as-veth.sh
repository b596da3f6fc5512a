#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Taking veth's place, and giving it back. users/lasting.sh has more of --on and the sweep, and
# like-veth.sh judges the links that are served.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/veth.sh
. "$here/lib/veth.sh"
need_commands setpriv unshare
need_idle_veth

readonly NOBODY=(setpriv --reuid=65534 --regid=65534 --clear-groups)

# driver_is DRIVER: what a request for a veth gets now.
driver_is() {
	ip -n "$A" link add probe0 type veth && prints "driver: $1" in_ns "$A" ethtool -i probe0 &&
		ip -n "$A" link del probe0
}

# hold COMMAND...: runs it as veth, in the background, until it has made $tmp/open/ready.
hold() {
	rm -f "$tmp/open/ready"
	env --default-signal=INT wirenic as-veth -- "$@" 2>"$tmp/held" &
	holder=$! children[$!]=$!
	wait_until test -e "$tmp/open/ready"
}

for_a_command() {
	check "a request for a veth gets a wirenic with the settings" \
		prints 'driver: wirenic.*'$'\n'' +veth .*rx-layout +paged.*seed +7.*deleted 1 pair' \
		wirenic as-veth profile gve seed 7 -- ip netns exec "$A" sh -ec \
		'ip link add own0 type wirenic; ip link add s0 type veth peer name s1
		ethtool -i s0; ip -d link show s0; wirenic show s1'
	check "afterwards veth's module is back" is_back
	check "the served link is gone" refuses 'does not exist' ip -n "$A" link show s0
	check "one of wirenic's own kind is not, and has its defaults" prints 'rx-layout +linear' wirenic show "$A/own0"
	check "a bad setting starts nothing" refuses "'much' is not valid" wirenic as-veth pad much -- true
	check "nor do settings without a command" refuses 'needs --on, or a command' wirenic as-veth pad off
}

with_veths_about() {
	local hidden

	ip -n "$A" link add real0 type veth peer name real1 netns "$B"
	unshare --net sh -c "ip link add hidden0 type veth peer name hidden1 && : >$tmp/hidden && exec sleep 600" &
	hidden=$! children[$!]=$!
	wait_until test -e "$tmp/hidden"
	check "veth's links are named, in any namespace" refuses \
		"real0 in namespace $A.*real1 in namespace $B.*hidden0 in the namespace of process $hidden.*Delete them" \
		wirenic as-veth -- true
	check "--on is refused too" refuses 'veth has links' wirenic as-veth --on
	check "and they stay, as veths" prints 'driver: veth' in_ns "$A" ethtool -i real0
	check "which set does not take for ours" refuses 'not a wirenic link' wirenic set "$A/real0" pad off
	check "and more can be made" driver_is veth
	ip -n "$A" link del real0
	nsenter --net="/proc/$hidden/ns/net" ip link del hidden0
	stop $hidden
}

# The asker may want to end the holder, so it needs the number that it can use.
naming_the_holder() {
	local apart=(unshare --pid --fork --mount-proc)

	hold sh -c ": >$tmp/open/ready; exec sleep 600"
	check "the holder is named" prints "^on for process $holder"'\b' wirenic as-veth
	check "but not to a PID namespace that cannot see it" \
		prints '^on for a process in another PID namespace' "${apart[@]}" wirenic as-veth
	stop $holder
	wait_until is_back
	check "in a PID namespace it has the number that it has there" prints '^on for process 1\b' \
		"${apart[@]}" wirenic as-veth -- wirenic as-veth
}

signals() {
	local signal

	for signal in INT KILL; do
		hold sh -c "trap ': >$tmp/$signal; exit' INT TERM; ip -n $A link add s0 type veth
			: >$tmp/open/ready; while :; do sleep 0.2; done"
		kill -$signal $holder
		check "SIG$signal ends it" ends_with $((128 + $(kill -l $signal))) wait $holder
		check "and the command" wait_until test -e "$tmp/$signal"
		if [[ $signal == KILL ]]; then
			check "and the kernel brings veth back" wait_until is_back
		else
			check "and veth is back" is_back
		fi
	done
}

# A request that waited for modprobe would hold generic netlink's lock, which modprobe may need.
slow_modprobe() {
	local rule=/run/modprobe.d/wirenic-selftest.conf

	mkdir -p ${rule%/*}
	at_exit rm -f $rule
	echo "install veth : >$tmp/loading; while test -e $rule; do sleep 0.1; done;" \
		"$(</proc/sys/kernel/modprobe) --ignore-install veth" >$rule
	wirenic as-veth -- true &
	holder=$! children[$!]=$!
	wait_until test -e "$tmp/loading"
	check "the command waits for a slow modprobe, outside the kernel" \
		wait_until grep -q '^State:.S' "/proc/$holder/status"
	rm $rule
	check "and then ends" wait $holder
	check "with veth back" is_back
}

# A user has links, with a device on top, a socket on them and a capture, and asks for more.
unprivileged() {
	local as_user=("${NOBODY[@]}" unshare --user --map-root-user --net) user

	check "a user cannot turn it on" refuses 'takes root' "${NOBODY[@]}" "$tmp/open/wirenic" as-veth --on
	check "nor can root without CAP_SYS_MODULE" refuses 'takes root' \
		setpriv --bounding-set=-sys_module wirenic as-veth --on
	check "the parameter cannot be written" prints '^444$' stat -c %a /sys/module/wirenic/parameters/as_veth
	if ! "${as_user[@]}" true 2>/dev/null; then
		skip "a user cannot keep it on" "users may not make namespaces here"
		return
	fi
	check "nor can root of a user namespace" refuses 'takes root' "${as_user[@]}" "$tmp/open/wirenic" as-veth --on

	hold "${as_user[@]}" sh -c "trap '' INT TERM; cd $tmp/open; echo \$\$ >pid
		ip link add u0 up type veth peer name u1; ip link set u1 up; ip link add b0 up type bridge
		ip link set u0 master b0; ./wirenic capture u0 -w /dev/null & ./wirenic show u0 >shown
		(until [ -e enough ]; do ip link add u2 type veth && ip link del u2; sleep 0.1; done; : >left) &
		: >ready; exec sleep 600"
	check "a user's request is served while it is on" grep -q rx-layout "$tmp/open/shown"
	user=$(<"$tmp/open/pid")
	exec {namespace}<"/proc/$user/ns/net"
	kill -TERM $holder
	check "a user's command that ignores signals cannot keep it on" ends_with 143 wait $holder
	check "nor can the user's links, sockets and processes" prints '^off$' wirenic as-veth
	check "the user's links are gone" refuses 'does not exist' \
		nsenter --net="/proc/$$/fd/$namespace" ip link show u0
	: >"$tmp/open/enough"
	wait_until test -e "$tmp/open/left"
	exec {namespace}<&-
	check "and the next veth is a real one" driver_is veth
}

# profile-frames.sh shows that any other link ignores promiscuous mode under this profile.
cloud_profile() {
	local stranger=02:00:00:00:00:77

	wirenic as-veth --on profile ena
	make_pair veth
	inject 4 mac=$stranger
	expect "as veth, ena drops a frame for another host" 'b.rx_drop_address_filter == 1'
	ip -n "$B" link set b0 promisc on
	inject 4 mac=$stranger await=1
	expect "but honours promiscuous mode, which a bridge needs" 'wire.good == 1' 'b.drops == 0'
	clear_ends
	wirenic as-veth --off
}

# shellcheck disable=SC2016 # for the inner shell
sweep_control() {
	local sweep=(in_ns "$A" wirenic sweep --as-veth --only 'pad off' -- sh -ec)
	local driver='ip link add c0 type veth; echo "$WIRENIC_PROFILE $(ethtool -i c0 | head -n 1)"'

	check "a sweep says if its command fails on veth too" \
		refuses 'It fails on veth too.*output +veth driver: veth' "${sweep[@]}" "$driver; false"
	check "and if it does not" refuses 'It passes on real veth' "${sweep[@]}" "$driver | grep veth"
	check "a command that makes no veth has no control" refuses 'was not run: .* type wirenic' \
		"${sweep[@]}" 'ip link add c0 type wirenic; false'
	check "a control makes veths in a namespace that lasts" refuses 'on veth too.*output +made' "${sweep[@]}" \
		'touch "$0-$WIRENIC_PROFILE"; unshare --net="$0-$WIRENIC_PROFILE" ip link add c0 type veth
		echo made; false' "$tmp/lasting"
	check "and they are not in the next sweep's way" wirenic as-veth -- true
	umount "$tmp"/lasting-{default,veth}
	check "status 77 is a skip, and no pass" ends_with 77 "${sweep[@]}" 'exit 77'
	wirenic as-veth --on
	ip -n "$A" link add s0 type veth
	check "if as-veth was on, there is no control" \
		refuses 'control on real veth was not run: as-veth was on' "${sweep[@]}" "$driver; false"
	check "and the machine keeps its links" prints 'deleted 1 pair' wirenic as-veth --off
}

setup_ns A B
chmod 755 "$tmp"
mkdir -m 777 "$tmp/open"
cp "$(command -v wirenic)" "$tmp/open"
at_exit wirenic as-veth --off

for_a_command
with_veths_about
naming_the_holder
signals
slow_modprobe
unprivileged
cloud_profile
sweep_control
