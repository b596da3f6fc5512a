# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # shares its variables with the steps
#
# Chooses between the runner's own kernel and a guest. It sets "place" to runner or guest, "why"
# for a guest, and "kdir" and "release" for the kernel that the module is built for.

readonly CAP_SYS_MODULE=16 MOST_GUESTS=4 GUEST_KB=$((2560 * 1024))

in_container() {
	[[ -e /.dockerenv || -e /run/.containerenv || -n ${container-}${KUBERNETES_SERVICE_HOST-} ]]
}

root_may_load_modules() {
	(("0x$(sed -n 's/^CapBnd:\s*//p' /proc/self/status)" >> CAP_SYS_MODULE & 1))
}

# get_headers RELEASE
get_headers() {
	local makefile=$host_root/lib/modules/$1/build/Makefile

	[[ -e $makefile ]] || { need "linux-headers-$1" &>/dev/null && [[ -e $makefile ]]; }
}

# Prints what keeps a sweep from the runner's kernel, as far as that shows without the module.
obstacle() {
	local too_old

	if ! can_be_root; then
		echo "$(id -un) is not root, and has no sudo without a password"
	elif [[ $where == auto ]] && in_container; then
		echo "the job is in a container, and shares the kernel with others"
	elif ! root_may_load_modules; then
		echo "the job lacks CAP_SYS_MODULE"
	elif ! grep -qsx 0 /proc/sys/kernel/modules_disabled; then
		echo "Linux $(uname -r) loads no modules"
	elif [[ -d /sys/module/wirenic ]]; then
		echo "a wirenic module is loaded already, and may be in use"
	elif ! get_headers "$(uname -r)"; then
		echo "the headers of Linux $(uname -r) are not installed, and apt cannot install them"
	elif ! too_old=$("$top/tools/kbuild" "/lib/modules/$(uname -r)/build" 2>&1); then
		echo "${too_old#wirenic: }"
	fi
}

wish_for_guest() {
	if [[ $where == guest ]]; then
		echo "the input where asks for one"
	elif [[ -n $kernel ]]; then
		echo "the input kernel asks for one"
	elif [[ -n $vm_options ]]; then
		echo "the input vm-options is for one"
	elif ((${jobs:-1} > 1)); then
		echo "each of $jobs jobs needs a kernel of its own"
	fi
}

# One of the machine's own is nearest to what the user runs, and needs no download.
usable_installed_kernel() {
	local own release

	own=$(uname -r)
	# Ubuntu's kernels for clouds may have 9p in a package of its own.
	! image_of "$host_root" "$own" >/dev/null || can_be_guest "$own" ||
		need "linux-modules-extra-$own" &>/dev/null || true
	release=$(installed_kernel) || return
	release=${release/#host/$own}
	get_headers "$release" && "$top/tools/kbuild" "$host_root/lib/modules/$release/build" 2>/dev/null &&
		echo "$release"
}

choose_guest_kernel() {
	local dir

	if [[ -z $kernel ]] && ! kernel=$(usable_installed_kernel); then
		kernel=$(default_kernel)
		[[ $kernel != host ]] || die "the sweep needs a guest, because $why.
But no kernel for one is installed with its headers and 9p. Use a Debian 12 image, or give the input kernel"
	fi
	[[ $kernel != host ]] || kernel=$(uname -r)
	if [[ -z $host_root ]] && is_release "$kernel"; then
		get_headers "$kernel" || die "the headers of Linux $kernel are not installed, and apt cannot install them"
		kdir=/lib/modules/$kernel/build release=$kernel
	else
		! is_tree "$kernel" || kernel=$(realpath -m -- "$kernel")
		dir=$(without_user_variables "$guest/kernel" "$kernel")
		kdir=$(realpath -m "$dir/build") release=$(<"$dir/release")
	fi
}

# Two CPUs to a guest, within the memory of the machine and of the job's cgroup.
count_guests() {
	local kb limit

	kb=$(awk '$1 == "MemAvailable:" { print $2 }' /proc/meminfo)
	limit=$(grep -sx '[0-9]*' /sys/fs/cgroup/memory.max) && ((limit / 1024 < kb)) && kb=$((limit / 1024))
	printf '%s\n' $MOST_GUESTS $(($(nproc) / 2)) $((kb / GUEST_KB)) | sort -n | sed -n '1{s/^0$/1/;p}'
}

# use_guest WHY
use_guest() {
	[[ $where != runner ]] || die "cannot sweep on the runner's kernel, because $1"
	place=guest why=$1 jobs=${jobs:-$(count_guests)}
	choose_guest_kernel
	remember place why jobs kernel kdir release
}

choose_place() {
	why=$(wish_for_guest)
	why=${why:-$(obstacle)}
	if [[ -n $why ]]; then
		use_guest "$why"
		return
	fi
	place=runner release=$(uname -r) kdir=/lib/modules/$release/build
	remember place why kdir release
}

# A release can be built twice, with other symbols.
kernel_id() {
	echo "${release//[^A-Za-z0-9._-]/_}-$(cat "$kdir"/{include/config/auto.conf,Module.symvers} | digest)"
}
