#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# podman, with netavark's default bridge.

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"
# shellcheck source=selftests/users/containers.bash
. "$here/users/containers.bash"

podman() {
	/usr/bin/podman --root /run/podman/root --runroot /run/podman/run --storage-driver vfs \
		--cgroup-manager cgroupfs --events-backend none --network-backend netavark "$@"
}

install_programs
try_engine podman
