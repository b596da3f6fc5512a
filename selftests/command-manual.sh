#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The "sh" blocks of "Getting started", typed in order, with a network, processes and namespace
# names of their own. Lines that build or load the module are left out.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
need_commands iperf3 ping

# Nobody types so fast that the server is not listening yet.
iperf3() {
	local deadline=$((SECONDS + 60))

	until command iperf3 "$@"; do
		((SECONDS < deadline)) || return
		sleep 0.2
	done
}

commands_in() {
	# shellcheck disable=SC2016 # the quotes are Markdown's
	sed -n '/^```sh$/,/^```$/ { /^```/d; s/^sudo //; /^\(make\|insmod\|export\|git\|cd\|tools\/vm\)\b/d; p }' "$1"
}

follow() {
	local commands

	commands=$(commands_in "$here/../$1")
	[[ $commands == *'type wirenic'* ]] &&
		env -C "$here/.." unshare --net --pid --fork --kill-child --mount-proc bash -exo pipefail -c "
			mkdir -p /run/netns
			mount -t tmpfs tmpfs /run/netns
			$(declare -f iperf3)
			${commands//\/tmp\//$tmp/}"
}

check "the commands of Getting started work" follow Documentation/getting-started.md
