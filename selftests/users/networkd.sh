#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# systemd-networkd makes a pair and serves DHCP on it. A second one, at the far end, is the client.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"

# networkd NAMESPACE DIR COMMAND...: until COMMAND succeeds. With /sys read-only it expects no udev.
networkd() {
	# shellcheck disable=SC2016 # for the inner shell
	spawn '' ip netns exec "$1" sh -ec 'mount -o remount,bind,ro /sys
		mount -t tmpfs tmpfs /run/systemd
		cp -r "$0" /run/systemd/network
		exec /lib/systemd/systemd-networkd' "$2" &>"$2.log"
	wait_for_daemon $! "$2.log" "${@:3}"
}

install_programs
systemd-sysusers systemd-network.conf &>/dev/null
mkdir -p /run/systemd "$tmp"/{server,client}
[[ -s /etc/machine-id ]] || systemd-machine-id-setup &>/dev/null
cat >"$tmp/server/pair.netdev" <<-END
	[NetDev]
	Name=a0
	Kind=veth
	[Peer]
	Name=b0
END
cat >"$tmp/server/a0.network" <<-END
	[Match]
	Name=a0
	Kind=veth
	[Network]
	Address=$A4/24
	DHCPServer=yes
	[DHCPServer]
	PoolOffset=2
	PoolSize=1
END
cat >"$tmp/client/b0.network" <<-END
	[Match]
	Kind=veth
	[Network]
	DHCP=ipv4
END

setup_ns A B
networkd "$A" "$tmp/server" ip -n "$A" link set b0 netns "$B"
networkd "$B" "$tmp/client" prints ,UP ip -n "$B" link show b0
check "the far end gets its address by DHCP" wait_until prints "$B4/24" ip -n "$B" address show b0
carries "to the client" "$A/a0" "$B/b0" "$B4"
carries "to the server" "$B/b0" "$A/a0" "$A4"
