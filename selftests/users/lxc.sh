#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LXC, with its veth network on a bridge.
#
#     $A: br0, outside ---------- eth0 :$CONTAINER

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"

CONTAINER=''
container=(--lxcpath "$tmp" --name test)

start() {
	lxc-start "${container[@]}" --logfile "$tmp/log" --logpriority WARN || { cat "$tmp/log" && false; }
}

install_programs
# LXC looks for its bridge in /sys, so that is in the machine's own namespace.
adopt_ns A $$
at_exit ip link del br0
ip_batch "$A" "link add br0 up type bridge" "address add $A4/24 dev br0"
make_root "$tmp/test/root"
cat >"$tmp/test/config" <<-END
	lxc.rootfs.path = dir:$tmp/test/root
	lxc.init.cmd = /bin/sleep 3600
	lxc.mount.auto = proc sys
	lxc.console.path = none
	lxc.apparmor.profile = unconfined
	lxc.net.0.type = veth
	lxc.net.0.veth.pair = outside
	lxc.net.0.link = br0
	lxc.net.0.name = eth0
	lxc.net.0.flags = up
	lxc.net.0.ipv4.address = $B4/24
END

check "a container starts" start
adopt_ns CONTAINER "$(lxc-info "${container[@]}" --pid --no-humanize)"
carries "into the container" "$A/outside" "$CONTAINER/eth0" "$B4"
carries "out of it" "$CONTAINER/eth0" "$A/outside" "$A4"
check "the container stops" lxc-stop "${container[@]}" --kill
check "and its link goes" wait_until prints '^$' ip -n "$A" link show type veth
