# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # from /run/job/env
#
# In a guest: the command's standard streams. They are pipes, because a command that opens
# /dev/stderr would truncate a file.

# The other end of tools/guest/input
read_input() {
	local next=0 pieces silent

	cd /run/job/input 2>/dev/null || return
	# To wait on this starts no process, as sleep would.
	exec {silent}<> <(:)
	while true; do
		pieces=()
		while [[ -s $next ]]; do
			pieces+=($((next++)))
		done
		if ((${#pieces[@]})); then
			cat "${pieces[@]}" && rm "${pieces[@]}" || return
		elif [[ -e $next && ! -s $next ]]; then
			return
		else
			read -rt 0.1 -u "$silent"
		fi
	done
}

# with_streams COMMAND...
with_streams() {
	local status

	if [[ -d /run/job/input ]]; then exec 3< <(read_input 2>/dev/null); else exec 3</dev/null; fi
	exec 4> >(exec cat >>/run/job/stdout 3<&-)
	relays=($!)
	if [[ -n $VM_ONE_OUTPUT ]]; then
		exec 5>&4
	else
		exec 5> >(exec cat >>/run/job/stderr 3<&-)
		relays+=($!)
	fi
	("$@") <&3 >&4 2>&5 3<&- 4>&- 5>&-
	status=$?
	exec 3<&- 4>&- 5>&-
	return $status
}

# A relay ends after the last process that holds its pipe, and the first relay after the second.
drain_output() {
	local pid

	for _ in {1..100}; do
		[[ -n ${relays-} && -e /proc/${relays[0]}/exe ]] || return 0
		for pid in /proc/[0-9]*; do
			pid=${pid#/proc/}
			[[ ! -e /proc/$pid/exe || " 1 ${relays[*]} " == *" $pid "* ]] || kill -KILL "$pid"
		done
		sleep 0.1
	done
}
