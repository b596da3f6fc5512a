#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A node's modprobe.d, as the manual gives it, and the first request for a veth after a boot.

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"

# boot_with REGEX: no driver is loaded, and modprobe has the manual's lines that match.
boot_with() {
	: >/run/modprobe.d/wirenic.conf
	wirenic as-veth --off 2>/dev/null
	rmmod wirenic
	[[ ! -d /sys/module/veth ]] || rmmod veth
	grep -E "$1" "$here/../Documentation/as-veth.md" |
		sed "s|/usr/bin/wirenic|$build/wirenic|" >/run/modprobe.d/wirenic.conf
}

restore() {
	rm -f /run/modprobe.d/wirenic.conf
	wirenic as-veth --on
	rm -r /run/modprobe.d
}

setup_ns A
mkdir /run/modprobe.d
at_exit restore
# What depmod would know if the module were installed
cat >/run/modprobe.d/installed.conf <<-END
	install wirenic test -d /sys/module/wirenic || $(command -v insmod) $VM_MODULES/wirenic.ko \$CMDLINE_OPTS
	alias net-pf-16-proto-16-family-wirenic wirenic
END

boot_with '^(options wirenic|install veth /sbin/modprobe)'
ip -n "$A" link add a0 type veth
check "as_veth=1: the first request loads wirenic" is_served "$A/a0"

boot_with '^install veth .*--on'
ip -n "$A" link add a0 type veth
check "--on: so it does, with the profile" prints 'profile +mlx5' wirenic show "$A/a0"
check "and a runtime may still say 'modprobe veth'" modprobe veth

rm /run/modprobe.d/wirenic.conf
rmmod wirenic
ip -n "$A" link add real0 type veth
check "as_veth=1 is refused while veth is loaded" refuses busy insmod "$VM_MODULES/wirenic.ko" as_veth=1
check "with the reason" prints "veth's module is loaded" dmesg
check "and veth keeps its link" ip -n "$A" link del real0

insmod "$VM_MODULES/wirenic.ko"
check "a command that unloads wirenic is no success" refuses 'was unloaded' wirenic as-veth -- rmmod wirenic
check "and veth comes back" wait_until test -e /sys/module/veth/initstate
