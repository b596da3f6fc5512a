# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # for those that source this
#
# What the scripts that prepare a guest share.

guest=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
top=${guest%/*/*}
cache=$(realpath -m "${WIRENIC_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/wirenic}")
# An ordinary user's path may lack modprobe and depmod.
PATH=$PATH:/usr/sbin:/sbin

die() {
	echo "${0##*/}: $*" >&2
	exit 2
}

need() {
	"$top/tools/need" "$@"
}

# once DIR COMMAND...: fill DIR unless an earlier or a concurrent run has.
once() {
	local dir=$1
	shift
	if [[ ! -e $dir/.done ]]; then
		mkdir -p "$dir"
		(
			flock 9
			[[ -e $dir/.done ]] || "$@" "$dir" >&2
			touch "$dir/.done"
		) 9>"$dir/.lock"
	fi
	echo "$dir"
}

digest() {
	sha256sum | cut -c 1-12
}

# The named kernels come from Debian 12's packages.
on_debian_12() {
	command -v apt-get >/dev/null && grep -qsx VERSION_CODENAME=bookworm /etc/os-release
}

default_kernel() {
	if on_debian_12 && [[ $(uname -m) == x86_64 ]]; then echo 6.12; else echo host; fi
}

# is_tree KERNEL: whether it stands for a directory. A name wins over a directory of that name.
is_tree() {
	[[ $1 == */* ]] || [[ -d $1 && ! $1 =~ ^(6\.1|6\.12|debug|uml|cfi|clang|arm64|host|source)$ ]]
}

# module_dir KERNEL: where wirenic is built for it.
module_dir() {
	local name=$1

	if is_tree "$1"; then
		name=tree-$(realpath -m -- "$1" | digest)
	elif [[ $1 == host ]]; then
		name=host-$(uname -r)
	fi
	echo "$top/build/kernel-$name"
}

# has_option CONFIG NAME: built in, or as a module.
has_option() {
	grep -q "^CONFIG_$2=[ym]" "$1"
}

# missing_options CONFIG FRAGMENT...
missing_options() {
	awk -F = '$2 !~ /^[ym]$/ { next }
		  FILENAME == ARGV[1] { has[$1]; next }
		  !($1 in has) { has[$1]; printf "%s%s", count++ ? " " : "", $1 }' "$@"
}

# arch_of CONFIG: as uname names it, or "um".
arch_of() {
	if has_option "$1" UML; then
		echo um
	elif has_option "$1" X86_64; then
		echo x86_64
	elif has_option "$1" ARM64; then
		echo aarch64
	else
		die "this kernel is for neither x86-64 nor arm64: see $(realpath "$1")"
	fi
}
