# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016 # for the inner shells
#
# Nothing of a guest outlives tools/vm, even after SIGKILL. A pipe tells of an end that no trap sees:
# we alone write to that of descriptor 7, and all our processes hold that of descriptor 8.

# Makes the directory "job".
open_job() {
	job=$(realpath "$(mktemp -d)") tied_pids=()
	trap close_job EXIT
	exec 8> >(exec setsid sh -c 'read -r _; rm -rf "$0"' "$job" &>/dev/null)
	mkfifo "$job/alive"
	exec 7<>"$job/alive"
}

close_job() {
	# timeout(1) signals twice, and the second must not end us before the machine.
	trap '' INT TERM HUP
	exec 7>&-
	((!${#tied_pids[@]})) || wait "${tied_pids[@]}" 2>/dev/null || true
	rm -rf "$job"
}

# start_tied COMMAND...: in the background, and in a process group of its own that ends when we do.
start_tied() {
	setsid env --default-signal=TERM sh -c '{ read -r _ <&6; kill 0; } >/dev/null 2>&1 & exec "$@" 6<&-' \
		- "$@" <&0 6<"$job/alive" 7>&- &
	tied_pids+=($!)
}
