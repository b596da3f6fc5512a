# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tools/vm sets the options
#
# Writes what a guest is given: its settings, and the initramfs that finds the host's files.

decompress() {
	case $1 in
	*.xz) need xz-utils && xz -dc "$1" ;;
	*.zst) need zstd && zstd -qdc <"$1" ;;
	*.gz) gzip -dc "$1" ;;
	*) cat "$1" ;;
	esac
}

# Those that the kernel needs before it can see the host's files, in the order to load them.
copy_boot_modules() {
	local plan path count=10

	plan=$(modprobe -C /dev/null -d "$kernel_dir" -S "$(<"$kernel_dir/release")" --show-depends \
		-a virtio_pci 9pnet_virtio 9p ${overlay:+overlay}) ||
		die "this kernel's modules for 9p, virtio or overlayfs are missing; Ubuntu has some in linux-modules-extra"
	while IFS= read -r path; do
		decompress "$path" >"$1/$count.ko"
		count=$((count + 1))
	done < <(sed -n 's/^insmod \(.*\.ko[.a-z]*\) *$/\1/p' <<<"$plan" | awk '!seen[$0]++')
}

copy_busybox() {
	local busybox=$userland/bin/busybox library

	[[ -n $userland ]] || busybox=$(command -v busybox-static || command -v busybox)
	cp "$busybox" "$1/bin/busybox"
	for library in $(ldd "$busybox" 2>/dev/null | grep -o '/[^ ]*'); do
		install -D "$library" "$1$library"
	done
}

write_job() {
	local root=$job/initramfs model drivers=() one_output=''

	mkdir -p "$root"/{bin,modules,proc} "${out:=$job/out}"
	out=$(realpath "$out")
	touch "$job"/{stdout,stderr,console}
	# Only one stream can keep the order of what goes to one place.
	[[ ! /dev/stdout -ef /dev/stderr ]] || one_output=yes
	for model in "${nic_models[@]}"; do
		drivers+=("${NIC_DRIVERS[$model]}")
	done

	# Not %q, which busybox's shell may not understand.
	printf '%s\n' "VM_KERNEL=${kernel@Q} VM_ARCH=$arch VM_TOP=${top@Q} VM_JOB=${job@Q}" \
		"VM_OUT=${out@Q} VM_USERLAND=${userland@Q} VM_PRIVATE='${PRIVATE_DIRS[*]}'" \
		"VM_OVERLAY=$overlay" |
		tee "$root/job.env" >"$job/env"
	{
		printf '%s=%q\n' VM_KERNEL_DIR "$kernel_dir" VM_LOAD "$load" VM_CWD "$PWD" \
			VM_MODULE "$module" VM_CONSOLE "${CONSOLES[$arch]}" VM_NIC_PREFIX "$NIC_PREFIX" \
			VM_PROGRAMS "$programs" VM_BARE "$bare" VM_PATH "$guest_path" VM_UMASK "$(umask)" \
			VM_HOSTNAME "$(</proc/sys/kernel/hostname)" VM_ONE_OUTPUT "$one_output"
		echo "VM_PARAMS=(${params[*]@Q}) VM_COMMAND=(${command[*]@Q}) VM_DRIVERS=(${drivers[*]})"
	} >>"$job/env"
	printf '%s\0' "${environment[@]}" >"$job/environ"
	printf '%s\n' "${mounts[@]}" >"$root/mounts"

	copy_busybox "$root"
	cp "$guest/init" "$root"
	[[ $arch == um ]] || copy_boot_modules "$root/modules"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$job/initrd"
}
