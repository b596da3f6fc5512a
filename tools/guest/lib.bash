# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # for those that source this
#
# What the scripts that prepare a guest share.

guest=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
top=${guest%/*/*}
cache=${XDG_CACHE_HOME:-~/.cache}
cache=$(realpath -m "${WIRENIC_CACHE:-$cache/wirenic}")
host_root=${WIRENIC_HOST_ROOT-}
# "make install" leaves this file, with a digest of the module's source.
if [[ -e $top/installed ]]; then installed=yes programs=$top/bin; else installed='' programs=$top/build; fi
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
		mkdir -p "$dir" 2>/dev/null || true
		[[ -w $dir ]] || die "cannot write to $cache: set WIRENIC_CACHE to another directory"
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

first_of() {
	local path

	for path; do
		[[ ! -e $path ]] || { echo "$path" && return; }
	done
	return 1
}

# image_of ROOT RELEASE
image_of() {
	first_of "$1/boot"/{vmlinuz,Image}-"$2" "$1/lib/modules/$2"/{vmlinuz,Image}
}

# is_release KERNEL: whether this machine has a kernel of that release.
is_release() {
	[[ $1 != */* && -e $host_root/lib/modules/$1/modules.dep ]]
}

can_be_guest() {
	image_of "$host_root" "$1" >/dev/null && grep -qs /9p.ko "$host_root/lib/modules/$1"/modules.{dep,builtin}
}

# The running one, or else the newest: a container, or a machine after an upgrade, lacks its files.
installed_kernel() {
	local release

	! can_be_guest "$(uname -r)" || { echo host && return; }
	while read -r release; do
		! can_be_guest "$release" || { echo "$release" && return; }
	done < <(ls -rv "$host_root/lib/modules" 2>/dev/null)
	return 1
}

# A user tests on the machine's kernel, and a checkout on the one that its suites are written for.
default_kernel() {
	[[ -z $installed ]] || ! installed_kernel || return 0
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
