# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# The BPF helpers that change a packet. The programs are in selftests/bpf/survey.bpf.c.

# programs DEVICE 'ingress|egress PROGRAM...'...: they run in turn, and each must make its change.
programs() {
	local list name filter lines=()

	[[ -d $pins ]] || load_bpf survey
	for list in "${@:2}"; do
		filter="${list%% *} matchall"
		for name in ${list#* }; do
			filter+=" action bpf object-pinned $pins/$name"
		done
		lines+=("$filter ${last-action pass}")
	done
	filters "$1" "${lines[@]}"
}

both_ways() {
	pair
	programs DEV "egress $1" "ingress $1"
}

# there_and_back PROGRAMS UNDO: the receiver undoes, redoes and undoes what the sender did.
there_and_back() {
	pair
	leave_room
	programs DEV "egress $1" "ingress $2 $1 $2"
}

# No action follows a redirect. Nothing else joins M's ports, so the data's arrival is the proof.
redirect() {
	last='' midway programs DEV "ingress $1"
}

ipip_end() {
	ips "link add t0 $SILENT up type ipip local NEAR4 remote FAR4"
	prove_device t0
}

# xdp MODE
xdp() {
	pair
	versions=6
	load_bpf survey
	ips "link set DEV $1 pinned $pins/xdp_lower_hops"
	prove_arrival 'ip6 hoplimit 63'
}

path_bpf-store-bytes() { both_ways lower_ttl; }
path_bpf-csum-update() { versions=6; both_ways write_directly; }
path_bpf-l4-csum-port() { transfers=$UNFRAGMENTED; both_ways flip_port; }
path_bpf-l4-csum-address() { transfers=$UNFRAGMENTED; both_ways flip_address; }
path_bpf-pull-data() { both_ways pull_all; }
path_bpf-room-ipip() { versions=4; there_and_back push_ipip pop_ipip; }
path_bpf-room-udp() { versions=4; there_and_back push_udp pop_udp; }
path_bpf-room-options() { versions=6 transfers=$UNFRAGMENTED; there_and_back push_options pop_options; }
path_bpf-change-proto() { versions=4 transfers=$UNFRAGMENTED; there_and_back to_ipv6 to_ipv4; }
path_bpf-change-tail() { transfers='datagrams fragments'; there_and_back grow_tail trim_tail; }
path_bpf-vlan() { there_and_back 'push_vlan push_vlan' 'pop_vlan pop_vlan'; }
path_bpf-ecn() { pair; use_ecn; programs DEV 'ingress mark_congestion'; }

path_bpf-change-head() {
	pair
	raw_network t0 'link add t0 type sit local NEAR4 remote FAR4 mode any' \
		"link add d0 index 100 address 02:00:00:00:01:00 $SILENT up type dummy"
	last='' programs t0 'ingress add_ethernet'
}
path_bpf-tunnel-key() {
	pair
	network t0 'link add t0 type geneve external'
	programs t0 'egress set_tunnel_key'
}

path_bpf-redirect() { chain; redirect redirect; }
path_bpf-clone-redirect() { chain; redirect redirect_clone; }
path_bpf-redirect-peer() { chain; redirect redirect_peer; }
# Linux 7.1.5 routes by an IP header that nobody has pulled.
path_bpf-redirect-neigh() { router; pull_ip_header; redirect redirect_neigh; }

path_bpf-lwt-xmit() {
	pair
	versions=4
	load_bpf survey
	ipip_end
	routed_network "encap bpf xmit pinned $pins/encap_on_xmit headroom 20 dev DEV"
}
path_bpf-lwt-in() {
	router
	versions=4
	load_bpf survey
	ipip_end
	routed_network 'via FAR4'
	midway ips "route add ${net4}NEAR encap bpf in pinned $pins/encap_on_input dev DEV"
}

path_xdp-native() { xdp xdpdrv; }
path_xdp-generic() { xdp xdpgeneric; }
