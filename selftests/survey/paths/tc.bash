# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# The actions of tc, and the qdiscs that change packets.

readonly IP4='protocol ip matchall' IP6='protocol ipv6 matchall'

# both_ways FILTER...: on the way out and on the way in. A value with NEAR in it differs between the two.
both_ways() {
	pair
	filters DEV "${@/#/egress }" "${@/#/ingress }"
}

# there_and_back ACTIONS UNDO: the receiver undoes, redoes and undoes what the sender did.
there_and_back() {
	pair
	leave_room
	filters DEV "egress matchall $1" "ingress matchall $2 $1 $2"
}

# move_port ingress|egress PORT NEW_PORT: adds the filters to $lines.
move_port() {
	local version protocol action

	for version in ip ipv6; do
		for protocol in tcp udp; do
			action="action pedit ex munge $protocol dport set $3 pipe action csum $protocol"
			lines+=("$1 protocol $version flower ip_proto $protocol dst_port $2 $action")
		done
	done
}

# behind_ifb QDISC...: what arrives goes through this qdisc.
behind_ifb() {
	ips "link add ifb0 $SILENT up type ifb"
	tcs "qdisc replace dev ifb0 root $*"
	filters DEV 'ingress matchall action mirred egress redirect dev ifb0'
	prove 'Sent ([0-9]+) bytes' tc -statistics qdisc show dev ifb0
}

path_pedit-ttl() {
	both_ways "$IP4 action pedit ex munge ip ttl set 6NEAR pipe action csum ip" \
		"$IP6 action pedit ex munge ip6 hoplimit set 6NEAR"
}
path_pedit-dsfield() {
	both_ways "$IP4 action pedit ex munge ip dsfield set 0xNEAR0 retain 0xfc pipe action csum ip" \
		"$IP6 action pedit ex munge ip6 traffic_class set 0xNEAR0"
}
path_pedit-mac() { both_ways 'matchall action pedit ex munge eth src set 02:00:00:00:01:0NEAR'; }
path_pedit-port() {
	local lines=()

	pair
	pull_ip_header
	transfers=$UNFRAGMENTED
	move_port egress "$PORT" 7001
	move_port ingress 7001 "$PORT"
	filters DEV "${lines[@]}"
}
path_pedit-address() {
	pair
	transfers=$UNFRAGMENTED
	filters DEV "egress $IP4 action pedit ex munge ip src set 198.18.0.NEAR pipe action csum ip tcp udp" \
		"egress $IP6 action pedit ex munge ip6 src set fc00::NEAR pipe action csum tcp udp" \
		"ingress $IP4 action pedit ex munge ip src set FAR4 pipe action csum ip tcp udp" \
		"ingress $IP6 action pedit ex munge ip6 src set FAR6 pipe action csum tcp udp"
}
path_csum() { transfers="$UNFRAGMENTED ping"; both_ways 'matchall action csum ip tcp udp icmp'; }
path_nat() {
	pair
	versions=4
	filters DEV "egress $IP4 action nat egress NEAR4/32 198.18.0.NEAR" \
		"ingress $IP4 action nat egress 198.18.0.FAR/32 FAR4"
}
path_skbmod-mac() { both_ways 'matchall action skbmod set smac 02:00:00:00:01:0NEAR'; }
# Linux 7.1.5 counts the MAC header at ingress too. After GRO it needs 14 bytes beyond IP's header.
path_skbmod-ecn() {
	pair
	use_ecn
	transfers='longer-datagrams fragments stream'
	filters DEV 'ingress matchall action skbmod ecn'
}
path_skbedit() { both_ways 'matchall action skbedit priority 3 mark 7 ptype host inheritdsfield'; }

path_vlan-push() { there_and_back 'action vlan push id 7' 'action vlan pop'; }
path_vlan-push-twice() {
	there_and_back 'action vlan push id 7 action vlan push protocol 802.1ad id 8' 'action vlan pop action vlan pop'
}
path_vlan-modify() { there_and_back 'action vlan push id 7 action vlan modify id 8' 'action vlan modify id 9 action vlan pop'; }
path_vlan-push-eth() {
	pair
	filters DEV 'egress matchall action vlan pop_eth action vlan push_eth dst_mac FAR_MAC src_mac NEAR_MAC' \
		'ingress matchall action vlan pop_eth action vlan push_eth dst_mac NEAR_MAC src_mac FAR_MAC'
}

# mpls ACTIONS: the receiver does them to the label before it pops it.
mpls() {
	modprobe mpls_gso
	pair
	leave_room
	filters DEV "egress $IP4 action mpls push label 4" "egress $IP6 action mpls push label 6" \
		"ingress protocol mpls_uc flower mpls_label 4 $1 action mpls pop protocol ipv4" \
		"ingress protocol mpls_uc flower mpls_label 6 $1 action mpls pop protocol ipv6"
}
path_mpls-push() { mpls 'action mpls push label 9 action mpls pop protocol mpls_uc'; }
path_mpls-modify() { mpls 'action mpls modify label 9 tc 3 action mpls dec_ttl'; }
path_mpls-ethernet() {
	chain
	leave_room
	transfers='datagrams fragments'
	filters DEV 'egress matchall action mpls mac_push label 9 action vlan push_eth dst_mac FAR_MAC src_mac NEAR_MAC'
	midway filters DEV \
		'ingress matchall action vlan pop_eth action mpls pop protocol teb action mirred egress redirect dev OTHER'
}

path_ife() {
	modprobe -a act_ife act_meta_mark
	pair
	leave_room
	transfers='datagrams fragments'
	filters DEV 'egress matchall action ife encode type 0xed3e use mark 7' \
		'ingress protocol 0xed3e matchall action ife decode pipe'
}

path_tunnel-key() {
	pair
	network t0 'link add t0 type vxlan dstport 4789 external'
	filters t0 'egress matchall action tunnel_key set id 1 src_ip NEAR4 dst_ip FAR4 dst_port 4789' \
		'ingress flower enc_key_id 1 enc_dst_port 4789 action tunnel_key unset'
}

path_mirred-redirect() { chain; midway filters DEV 'ingress matchall action mirred egress redirect dev OTHER'; }
path_mirred-mirror() { chain; midway filters DEV 'ingress matchall action mirred egress mirror dev OTHER action drop'; }
path_mirred-ingress() {
	pair
	ips "link add d0 address NEAR_MAC $SILENT up type dummy"
	filters DEV 'ingress matchall action mirred ingress redirect dev d0'
}
path_sample() { both_ways 'matchall action sample rate 1 group 1 trunc 64'; }

path_ct() { both_ways 'matchall action ct commit'; }
path_ct-nat() {
	chain
	ips 'neighbour add '{192.0.2.9,2001:db8::9}' lladdr FAR_MAC dev DEV'
	midway filters DEV \
		"ingress $IP4 action ct commit nat src addr 192.0.2.9 pipe action mirred egress redirect dev OTHER" \
		"ingress $IP6 action ct commit nat src addr 2001:db8::9 pipe action mirred egress redirect dev OTHER"
}

path_ifb() { pair; behind_ifb pfifo; }
path_tbf() { pair; behind_ifb tbf rate 1gbit burst 3000 limit 1000000; }
path_netem-ecn() {
	pair
	use_ecn
	ips "link add ifb0 $SILENT up type ifb"
	tcs 'qdisc replace dev ifb0 root netem loss 100% ecn'
	filters DEV 'ingress protocol ip flower ip_tos 2/3 action mirred egress redirect dev ifb0' \
		'ingress protocol ipv6 flower ip_tos 2/3 action mirred egress redirect dev ifb0'
}
path_cake-wash() {
	pair
	behind_ifb cake diffserv4 wash split-gso
	rules netdev 'egress ip dscp set 9' 'egress ip6 dscp set 9'
}
