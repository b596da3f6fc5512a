# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # shares its variables with tools/vm
#
# Gives a guest's command the caller's variables, and the few more that it needs there.

# From the kernel, because this shell has changed some and cannot hold others.
inherit_environment() {
	local entry entries

	mapfile -d '' entries </proc/$$/environ
	for entry in "${entries[@]}"; do
		case $entry in
		PATH=*) guest_path=${entry#*=} ;;
		HOME=* | TMPDIR=* | XDG_CACHE_HOME=*) [[ -z $overlay ]] || environment+=("$entry") ;;
		?*=*) environment+=("$entry") ;;
		esac
	done
	[[ -n $overlay ]] || environment+=(HOME=/tmp)
}

complete_path() {
	local dir

	[[ $(PATH=$guest_path type -P wirenic) -ef $programs/wirenic ]] || guest_path=$programs:$guest_path
	for dir in /usr/local/sbin /usr/sbin /sbin; do
		[[ :$guest_path: == *:$dir:* ]] || guest_path+=:$dir
	done
}

# Sets "environment", in which a later entry overrides an earlier one, and "guest_path".
plan_environment() {
	environment=() guest_path=/usr/local/bin:/usr/bin:/bin
	[[ -z $bare ]] || return 0
	inherit_environment
	complete_path
	environment+=("IP_LIB_DIR=$programs" "VM_KERNEL=$kernel" "VM_KERNEL_DIR=$kernel_dir"
		"VM_MODULES=${module%/*}")
	# The command is root among the caller's files, as under sudo, and these make git trust them.
	((EUID == 0)) || environment+=("SUDO_UID=$EUID" "SUDO_GID=$(id -g)")
}
