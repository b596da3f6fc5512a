#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Docker, with its default bridge.

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"
# shellcheck source=selftests/users/containers.bash
. "$here/users/containers.bash"

# Debian's client, and the daemon that this script starts, whatever else the machine has.
docker() {
	/usr/bin/docker --host "unix://$tmp/docker.sock" "$@"
}

install_programs
echo '{}' >"$tmp/daemon.json"
: >"$tmp/containerd.toml"

# dockerd would start it too, but not wait long enough.
spawn '' /usr/bin/containerd --config "$tmp/containerd.toml" --address "$tmp/containerd.sock" \
	--root "$tmp/containerd" --state "$tmp/state" &>"$tmp/containerd.log"
wait_for_daemon $! "$tmp/containerd.log" grep 'successfully booted' "$tmp/containerd.log"
spawn '' /usr/sbin/dockerd --config-file "$tmp/daemon.json" --host "unix://$tmp/docker.sock" \
	--containerd "$tmp/containerd.sock" --data-root "$tmp/docker" --storage-driver vfs &>"$tmp/docker.log"
wait_for_daemon $! "$tmp/docker.log" grep 'API listen' "$tmp/docker.log"
# It leaves these behind.
at_exit ip link del docker0
at_exit iptables --table nat --flush
at_exit iptables --policy FORWARD ACCEPT

try_engine docker
