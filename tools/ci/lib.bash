# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # for those that source this
#
# What the steps of a CI job share. They are plan, build, sweep and report, in that order, and
# "github" and "gitlab" run them for a service. Those two set
#
#   WIRENIC_CI_WORK    a directory for this job alone
#   WIRENIC_CI_CACHE   a directory that the service keeps from job to job

ci=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
work=$WIRENIC_CI_WORK
export WIRENIC_CACHE=${WIRENIC_CACHE:-$work/kernels}
# shellcheck source=tools/guest/lib.bash
. "${ci%/*}/guest/lib.bash"

# A copy to build in, as wirenic's own files may be in the user's workspace.
tree=$work/tree
wirenic=$tree/build/wirenic

say() {
	echo "wirenic: $*"
}

die() {
	say "$@" >&2
	exit 1
}

# remember VARIABLE...: for later steps. The file is code, and bash has quoted the values.
remember() {
	local variable

	for variable; do
		printf '%s=%q\n' "$variable" "${!variable}"
	done >>"$work/plan"
}

recall() {
	# shellcheck source=/dev/null
	. "$work/plan"
}

# output NAME VALUE: for the service. A line break would begin another output.
output() {
	printf '%s=%s\n' "$1" "${2//[$'\r\n']/ }" >>"$work/outputs"
}

can_be_root() {
	((!EUID)) || sudo -n true 2>/dev/null
}

as_root() {
	if ((EUID)); then sudo -n -- "$@"; else "$@"; fi
}

# The test's compilers, flags and PATH are not for building wirenic, and the cache's key knows
# nothing of them.
without_user_variables() {
	local variable kept=(PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin)

	for variable in HOME TMPDIR WIRENIC_CACHE WIRENIC_HOST_ROOT {http,https,no}_proxy; do
		[[ ! -v $variable ]] || kept+=("$variable=${!variable}")
	done
	env -i "${kept[@]}" "$@"
}

need() {
	without_user_variables "$top/tools/need" "$@"
}

# run_step STEP: if it fails, the report quotes the end of what it printed.
run_step() {
	WIRENIC_CI_PID=$$ "$ci/$1" </dev/null 2>&1 | tee "$work/$1.log" && return
	[[ -e $work/failure ]] || tail -n 30 "$work/$1.log" >"$work/failure"
	return 1
}
