# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For a script that makes hundreds of short runs. Starting the helper would take most of its time,
# so this "observe" keeps one running. No word may hold a space, and there is no "-- COMMAND".

# shellcheck disable=SC2034,SC2154 # lib.sh has these variables
observe() {
	local words=("$1" pins="$pins" "${@:2}")

	[[ -n $can_probe ]] || words=("${words[@]/#@(stack|qdisc)=*/stack=}")
	# The helper ends when it gives up waiting for something.
	if [[ -z ${BATCH_PID-} ]]; then
		coproc BATCH { exec "$helper" batch; }
		children[$!]=$!
	fi
	echo "${words[*]}" >&"${BATCH[1]}"
	read -r -u "${BATCH[0]}" seen || { seen='' && stop "${BATCH_PID-}"; }
}
