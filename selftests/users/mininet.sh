#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Mininet, with shaped links and Open vSwitch's userspace datapath, which finishes no checksum.
#
#     $H1: h1-eth0 ---------- s1 ---------- h2-eth0 :$H2

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"

H1='' H2=''

install_programs
modprobe tun
mkdir -p /run/openvswitch
ovsdb-tool create "$tmp/switch.db" /usr/share/openvswitch/vswitch.ovsschema
spawn '' ovsdb-server "$tmp/switch.db" --remote punix:/run/openvswitch/db.sock &>"$tmp/database.log"
wait_for_daemon $! "$tmp/database.log" ovs-vsctl --no-wait init
spawn '' /usr/lib/openvswitch-switch/ovs-vswitchd --pidfile &>"$tmp/switch.log"

cat >"$tmp/commands" <<-END
	pingall
	h1 echo \$\$ >$tmp/h1
	h2 echo \$\$ >$tmp/h2
	sh until [ -e $tmp/enough ]; do sleep 1; done
END
spawn '' mn --switch ovsbr,datapath=user --controller none --link tc,bw=10 --test none \
	--post "$tmp/commands" &>"$tmp/mininet.log"
mininet=$!
wait_for_daemon $mininet "$tmp/mininet.log" test -s "$tmp/h2"
adopt_ns H1 "$(<"$tmp/h1")"
adopt_ns H2 "$(<"$tmp/h2")"

check "the hosts answer each other's pings" prints ' 0% dropped' cat "$tmp/mininet.log"
check "the switch is in userspace" prints netdev ovs-vsctl get bridge s1 datapath_type
check "Mininet has put its qdisc on a link" prints htb tc -n "$H1" qdisc show dev h1-eth0
carries "from h1 to h2" "$H1/h1-eth0" "$H2/h2-eth0" 10.0.0.2
carries "from h2 to h1" "$H2/h2-eth0" "$H1/h1-eth0" 10.0.0.1
: >"$tmp/enough"
check "Mininet ends well" wait $mininet
check "and has met no error" refuses '' grep -i error "$tmp/mininet.log"
