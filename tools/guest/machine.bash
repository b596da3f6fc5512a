# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # shares its variables with tools/vm
#
# Starts QEMU or User-Mode Linux.

declare -rA CONSOLES=([x86_64]=ttyS0 [aarch64]=ttyAMA0 [um]=tty0)
# In capitals, a driver's name is also its config option.
declare -rA NIC_DRIVERS=([e1000]=e1000 [e1000e]=e1000e [rtl8139]=8139cp [vmxnet3]=vmxnet3
	[virtio-net]=virtio_net)
readonly NIC_PREFIX=52:54:00:00:00
# On a busy host the timer can fail its check, and the kernel then panics.
readonly KERNEL_OPTIONS=(quiet loglevel=5 panic=-1 oops=panic log_buf_len=4M kunit.enable=1
	kunit.autorun=1 no_timer_check)
# An emulator has no speculation to guard against, and is slow at the guards. Counted time keeps
# them, as the benchmarks stand for real machines.
readonly EMULATED_OPTIONS=(mitigations=off init_on_alloc=0)
# A program that always loads at the same address is translated only once.
readonly TRANSLATED_OPTIONS=(norandmaps)

# All at once, so that one error names all that is missing.
need_machine() {
	local packages=(cpio kmod util-linux)

	case $arch in
	x86_64) packages+=(qemu-system-x86) ;;
	aarch64) packages+=(qemu-system-arm) ;;
	esac
	[[ $arch != um && $arch != "$(uname -m)" ]] || packages+=(busybox-static iproute2 ethtool)
	need "${packages[@]}"
}

has_kvm() {
	local group

	[[ $arch == "$(uname -m)" && -e /dev/kvm ]] || return
	# A /dev/kvm without hardware support behind it opens, and then fails to run a kernel.
	[[ $arch != x86_64 ]] || grep -qwE 'vmx|svm' /proc/cpuinfo || return
	# A container can forbid what the file's mode allows.
	! { true <>/dev/kvm; } 2>/dev/null || return 0
	group=$(stat -c %G /dev/kvm)
	echo "vm: you may not open /dev/kvm, so the guest is emulated and slow; its group is $group" >&2
	return 1
}

# On parallel threads QEMU can go on running code that another CPU has rewritten, and the
# guest dies of a leftover int3. Static keys and the JIT's dispatcher do that under traffic.
rewrites_itself() {
	[[ $arch == x86_64 ]] && has_option "$config" '\(JUMP_LABEL\|BPF_JIT\)'
}

add_cpus() {
	# Without ERMS a copy costs instructions in proportion to its length.
	local model=max,-erms,-fsrm threads=single

	if [[ $arch == aarch64 ]]; then
		# "max" has pointer authentication, which is slow to emulate.
		model=cortex-a72
	elif [[ -z $counted ]]; then
		# Slow to emulate, and nothing to a network driver
		model+=,-la57,-mpx
	fi

	if [[ -n $counted ]]; then
		machine+=(-accel tcg -icount "shift=$counted,sleep=$idle" -cpu "$model" -smp "${cpus:-1}")
	elif [[ -n $kvm ]]; then
		machine+=(-accel kvm -cpu host -smp "$cpus")
	else
		[[ -z $parallel ]] || threads=multi
		[[ -z $parallel ]] || ! rewrites_itself ||
			echo "vm: with --parallel, CONFIG_JUMP_LABEL or CONFIG_BPF_JIT can crash this guest (int3)" >&2
		machine+=(-accel "tcg,thread=$threads" -cpu "$model" -smp "$cpus")
	fi
}

# plug PORT DEVICE
plug() {
	machine+=(-netdev "hubport,id=$1,hubid=0" -device "$2,netdev=$1,romfile=")
}

add_nics() {
	local no_offloads=csum=off,gso=off,host_tso4=off,host_tso6=off,host_ecn=off,host_ufo=off
	local index address

	if [[ -n $nics ]]; then
		plug port0 e1000
		plug port1 "virtio-net-pci,$no_offloads"
	fi
	for index in "${!nic_models[@]}"; do
		printf -v address %s:%02x "$NIC_PREFIX" "$index"
		plug "nic$index" "${nic_models[index]/virtio-net/virtio-net-pci},mac=$address"
	done
}

# share TAG DIR [OPTIONS]
share() {
	machine+=(-virtfs "local,security_model=none,multidevs=remap,mount_tag=$1,path=${2//,/,,}${3-}")
}

qemu_command() {
	local board=q35 options=("${KERNEL_OPTIONS[@]}") kvm='' index

	if [[ -n $counted ]]; then
		options+=("${TRANSLATED_OPTIONS[@]}")
	elif has_kvm; then
		kvm=yes
	else
		options+=("${TRANSLATED_OPTIONS[@]}" "${EMULATED_OPTIONS[@]}")
	fi
	[[ $arch != aarch64 ]] || board=virt,gic-version=max
	machine=("qemu-system-$arch" -M "$board" -m "$memory" -nodefaults -display none -no-reboot
		-kernel "$kernel_dir/image" -initrd "$job/initrd"
		-append "console=${CONSOLES[$arch]} ${options[*]} ${appended[*]}"
		-chardev "stdio,id=console,signal=off" -serial chardev:console)
	share host / ,readonly=on
	share job "$job"
	share out "$out"
	for index in "${!shares[@]}"; do
		share "share$index" "${shares[index]}"
	done
	add_cpus
	add_nics
}

uml_command() {
	machine=("$kernel_dir/image" "mem=${memory}M" "initrd=$job/initrd" "uml_dir=$job"
		"${KERNEL_OPTIONS[@]}" "${appended[@]}")
}

# A terminal stays the caller's.
relay_input() {
	[[ -z $bare && ! -t 0 && -e /dev/stdin && ! /dev/stdin -ef /dev/null ]] || return 0
	mkdir "$job/input"
	start_tied "$guest/input" "$job/input" &>/dev/null
}

run_machine() {
	local machine machine_pid

	machine_status=0
	if [[ $arch == um ]]; then uml_command; else qemu_command; fi
	if ((!${#command[@]})); then
		# It needs our terminal, and so stays in our process group.
		setpriv --pdeathsig TERM "${machine[@]}"
		return
	fi
	relay_input
	start_tied timeout -k 5 "$timeout" "${machine[@]}" </dev/null &>"$job/console"
	machine_pid=$!
	start_tied tail -s 0.1 --pid $machine_pid -c +1 -f "$job/stdout" </dev/null
	start_tied tail -s 0.1 --pid $machine_pid -c +1 -f "$job/stderr" </dev/null >&2
	wait $machine_pid || machine_status=$?
	wait "${tied_pids[@]: -2}" || true
}
