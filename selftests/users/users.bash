# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of real programs share. They start daemons and change the machine's own network,
# so they run only in a guest.

# shellcheck source=selftests/lib.sh
. "${BASH_SOURCE[0]%/*}/../lib.sh"

[[ -n ${VM_KERNEL-} && -d ${WIRENIC_USERS-} ]] || skip_all "run 'make test-users'"

# Lays the unpacked packages over the guest's files, as if they were installed.
install_programs() {
	local dir

	[[ ! -d /run/users ]] || return 0
	modprobe -q overlay || skip_all "the kernel has no overlayfs"
	mkdir -p /run/users/{usr,etc,var}/{upper,work}
	for dir in usr etc var; do
		mount -t overlay -o "lowerdir=$WIRENIC_USERS/$dir:/$dir" \
			-o "upperdir=/run/users/$dir/upper,workdir=/run/users/$dir/work" overlay /$dir
	done
	mkdir -p /lib/modules
	mount --bind "$VM_KERNEL_DIR/lib/modules" /lib/modules
	mount -t cgroup2 cgroup2 /sys/fs/cgroup
	hash -r
}

# A daemon can take minutes to start under emulation. Its log tells why it never did.
# wait_for_daemon PID LOG COMMAND...
wait_for_daemon() {
	until "${@:3}" &>/dev/null; do
		kill -0 "$1" 2>/dev/null || { tail -n 30 "$2" && return 1; }
		sleep 1
	done
}

# adopt_ns VARIABLE PID: names that process's namespace, as setup_ns would.
adopt_ns() {
	printf -v "$1" %s "wirenic-$$-${1,,}"
	ip netns attach "${!1}" "$2"
	namespaces+=("${!1}")
}

# make_root DIR: all that a container needs.
make_root() {
	local name

	mkdir -p "$1"/{bin,dev,proc,sys}
	cp "$(command -v busybox)" "$1/bin"
	for name in sh sleep nc sha256sum; do
		ln -s busybox "$1/bin/$name"
	done
}

# The profile of the links that are served, if they have one, and what their receivers must see.
served_as='' ON_THE_WIRE=("${FINISHED[@]:1}" 'wire.good > 400')

# under_profiles COMMAND...: runs it with the default settings, and then under three NICs' profiles.
# Under "wirenic check" it runs once, because that chooses the settings.
under_profiles() {
	[[ -v WIRENIC_CHECKED ]] || "$@"
	# GRO and these NICs merge frames before a packet socket sees them, so the end's own counters
	# judge. The NICs also filter out the groups that a bridge floods and the end has not joined.
	ON_THE_WIRE=('b.rx_frames > 400' 'b.drops == b.rx_drop_address_filter')
	if [[ -v WIRENIC_CHECKED ]]; then
		"$@"
		return
	fi
	at_exit wirenic as-veth --on
	for served_as in mlx5 gve ena; do
		case_prefix="$served_as: "
		wirenic as-veth --on profile $served_as
		"$@"
	done
}

# is_served NAMESPACE/DEVICE
is_served() {
	prints $'\n +veth ' ip -n "${1%/*}" -details link show "${1#*/}" &&
		prints '^driver: wirenic' in_ns "${1%/*}" ethtool -i "${1#*/}" &&
		prints "mtu [0-9]+${served_as:+ profile $served_as}"$'\n' wirenic show "$1"
}

# carries NAME SENDER RECEIVER ADDRESS: from one NAMESPACE/DEVICE to another, which has ADDRESS.
carries() {
	check "$1: the link says veth, and is a wirenic" is_served "$3"
	observe tcp from="${2%/*}" to="${3%/*}" address="$4" bytes=1000000 wire="$3" b="$3"
	expect "$1: TCP arrives intact, in frames" intact "${ON_THE_WIRE[@]}" 'b.rx_frames > 600' \
		'b.violations == 0'
}

# send_to_port NAMESPACE ADDRESS PORT RECEIVER: sends $tmp/data, and watches that NAMESPACE/DEVICE.
send_to_port() {
	seq 100000 >"$tmp/data"
	wait_until prints LISTEN in_ns "${4%/*}" ss -ltn
	# shellcheck disable=SC2016 # for the inner shell
	observe run wire="$4" b="$4" -- "$helper" in "$1" sh -c 'busybox nc "$0" "$1" <"$2"' "$2" "$3" "$tmp/data"
}
