# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the reproducers share. One that sources this runs under "wirenic check", unless CHECK is off.
# It fails if the kernel logs "hw csum failure". It has two hosts:
#
#     sender: nic 192.0.2.1 2001:db8::1 ---------- nic 192.0.2.2 2001:db8::2 :receiver
set -eu
[[ ${CHECK-} == off ]] || CHECK=off exec wirenic check -- "$0" "$@"

# Every device has this address and no ARP, so only the reproducer's own packets cross the link.
readonly QUIET='address 02:00:00:00:00:01 arp off multicast off'
# "make examples" builds the BPF programs.
readonly PROGRAMS=${0%/*}/../../build/examples/kernel

sender() {
	ip netns exec "sender-$$" "$@"
}

receiver() {
	ip netns exec "receiver-$$" "$@"
}

container() {
	ip netns exec "container-$$" "$@"
}

# lines HOST ip|tc LINE...
lines() {
	printf '%s\n' "${@:3}" | "$1" "$2" -batch -
}

# configure KEY VALUE...: both ends of the link.
configure() {
	wirenic set "sender-$$/nic" "$@"
	wirenic set "receiver-$$/nic" "$@"
}

# counter HOST NAME
counter() {
	"$1" nstat -asz "$2" | awk 'NR > 1 { print $2 }'
}

# ingress FILTER...: for tc, on the receiver's NIC.
ingress() {
	lines receiver tc 'qdisc add dev nic clsact' "${@/#/filter add dev nic ingress }"
}

# through_ifb QDISC: all that the receiver gets goes through this qdisc first.
through_ifb() {
	lines receiver ip "link add shaper $QUIET up type ifb"
	lines receiver tc "qdisc replace dev shaper root $1"
	ingress 'matchall action mirred egress redirect dev shaper'
}

# The receiver routes to a third host, 198.18.1.3 and 2001:db8:1::3, through the veth "out".
add_container() {
	namespaces+=("container-$$")
	ip netns add "container-$$"
	lines receiver ip "link add out index 100 $QUIET up type veth peer name nic netns container-$$" \
		'route add '{198.18.1.3,2001:db8:1::3}' dev out'
	lines container ip "link set nic $QUIET up" 'address add 198.18.1.3/32 dev nic' \
		'address add 2001:db8:1::3/128 dev nic nodad' 'route add '{192.0.2.1,2001:db8::1}' dev nic'
	lines sender ip 'route add '{198.18.1.3,2001:db8:1::3}' dev nic'
	receiver sysctl -q net.ipv{4,6}.conf.all.forwarding=1
}

# The receiver sends IPv4 to the container with bpf_redirect_neigh(). The veth gets an address of its
# own, so the frame needs a new header, and arrives only if the right neighbour is looked up.
redirect_to_container() {
	add_container
	lines receiver ip 'link set out address 02:00:00:00:00:02' \
		'neighbour add 198.18.1.3 lladdr 02:00:00:00:00:01 dev out'
	container ip neighbour add 192.0.2.1 lladdr 02:00:00:00:00:02 dev nic
	ingress "protocol ip bpf direct-action object-file $PROGRAMS/redirect-neigh.bpf.o section tc"
}

# add_hsr HOST NUMBER OPTIONS: an HSR device, whose ports are "nic" and "spare". The
# second is a dummy, unless it exists.
add_hsr() {
	"$1" test -e /sys/class/net/spare || "$1" ip link add spare type dummy
	lines "$1" ip "link set nic address 02:00:00:00:00:0$2" "link set spare address 02:00:00:00:01:0$2" \
		'link set spare addrgenmode none' 'link set spare up' \
		"link add ring type hsr $3" 'link set ring addrgenmode none' 'link set ring up' \
		"address add 198.18.0.$2/24 dev ring"
}

add_prp() {
	add_hsr sender 1 'slave1 nic slave2 spare proto 1'
	add_hsr receiver 2 'slave1 nic slave2 spare proto 1'
	sender ip neighbour add 198.18.0.2 lladdr 02:00:00:00:00:02 dev ring
	receiver ip neighbour add 198.18.0.1 lladdr 02:00:00:00:00:01 dev ring
}

# ping_once [OPTION...] ADDRESS: from the sender. It fails unless a reply comes.
ping_once() {
	sender ping -q -c 1 -w 30 "$@" >/dev/null || { echo "ping got no reply" && return 1; }
}

# captured OFFSET COMMAND...: prints that byte of the frame that COMMAND makes the receiver get.
# tcpdump would copy the frame at once, but a packet socket without a ring holds a clone.
captured() {
	receiver timeout 60 socat -u interface:nic,readbytes=60 - | od -A n -t u1 -j "$1" -N 1 &
	until receiver grep -q ' 0003 ' /proc/net/packet; do
		kill -0 $! || return
		sleep 0.1
	done
	"${@:2}" >&2 && wait $!
}

count_complaints() {
	dmesg | grep -c ': hw csum failure' || true
}

finish() {
	local status=$?

	printf 'netns del %s\n' "${namespaces[@]}" | ip -batch -
	echo "<4>expect csum failures: end" >/dev/kmsg
	if (($(count_complaints) > complaints)); then
		echo 'the kernel logged "hw csum failure"'
		status=1
	fi
	exit $status
}

namespaces=({sender,receiver}-$$) complaints=$(count_complaints)
# The kernel complains only once, and tools/vm must not take that for a warning.
echo 1 >/sys/kernel/debug/clear_warn_once
echo "<4>expect csum failures: begin" >/dev/kmsg

trap finish EXIT
ip -batch - <<END
netns add sender-$$
netns add receiver-$$
link add nic netns sender-$$ type wirenic peer name nic netns receiver-$$
END
lines sender ip "link set nic $QUIET addrgenmode none" 'link set nic up' \
	'address add 192.0.2.1/24 dev nic' 'address add 2001:db8::1/64 dev nic nodad'
lines receiver ip "link set nic $QUIET addrgenmode none" 'link set nic up' \
	'address add 192.0.2.2/24 dev nic' 'address add 2001:db8::2/64 dev nic nodad'
