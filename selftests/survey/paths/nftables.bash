# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# The statements of nftables that rewrite, copy or answer a packet.

# rewrite FAMILY RULE...: on the way out and on the way in. A value with NEAR in it differs between the two.
rewrite() {
	local out=postrouting in=prerouting family=$1

	shift
	[[ $family != netdev ]] || out=egress in=ingress
	pair
	rules "$family" "${@/#/$out }" "${@/#/$in }"
}

path_nft-ttl() { rewrite inet 'ip ttl set 6NEAR' 'ip6 hoplimit set 6NEAR'; }
path_nft-dscp() { rewrite inet 'ip dscp set NEAR' 'ip6 dscp set NEAR'; }
path_nft-ecn() { rewrite inet 'ip ecn set NEAR' 'ip6 ecn set NEAR'; }
path_nft-flowlabel() { versions=6; rewrite ip6 'ip6 flowlabel set NEAR'; }
path_nft-ip-id() { versions=4 transfers=$UNFRAGMENTED; rewrite ip 'ip id set NEAR'; }
path_nft-tcp-window() { rewrite inet 'tcp window set 3000NEAR'; }
path_nft-udp-sport() { transfers=datagrams; rewrite inet 'udp sport set 900NEAR'; }
path_nft-udp-no-checksum() { versions=4 transfers=datagrams; pair; rules ip 'prerouting udp checksum set 0'; }
path_nft-sctp-port() {
	pair
	transfers=sctp
	rules inet "postrouting sctp dport $PORT sctp dport set 7001" "prerouting sctp dport 7001 sctp dport set $PORT"
}
path_nft-address() {
	pair
	rules inet 'postrouting ip saddr set 198.18.0.NEAR' 'postrouting ip6 saddr set fc00::NEAR' \
		'prerouting ip saddr set FAR4' 'prerouting ip6 saddr set FAR6'
}
path_nft-tcp-mss() { rewrite inet 'tcp flags & syn == syn tcp option maxseg size set 120NEAR'; }
path_nft-tcp-option-reset() {
	pair
	rules inet 'postrouting tcp option sack-perm exists reset tcp option sack-perm' \
		'prerouting tcp option timestamp exists reset tcp option timestamp'
}

path_nft-netdev-mac() { rewrite netdev 'ether saddr set 02:00:00:00:01:0NEAR'; }
path_nft-netdev-ttl() { rewrite netdev 'ip ttl set 6NEAR' 'ip6 hoplimit set 6NEAR'; }
path_nft-netdev-port() {
	pair
	pull_ip_header
	transfers=$UNFRAGMENTED
	rules netdev "egress tcp dport $PORT tcp dport set 7001" "ingress tcp dport 7001 tcp dport set $PORT" \
		"egress udp dport $PORT udp dport set 7001" "ingress udp dport 7001 udp dport set $PORT"
}
path_nft-vlan-id() {
	pair
	network v0 'link add link DEV name v0 type vlan id NEAR'
	rules netdev 'ingress vlan id FAR vlan id set NEAR'
}
path_nft-bridge-mac() { switch; once rules bridge 'prerouting ether saddr set 02:00:00:00:01:01'; }
path_nft-bridge-ttl() { switch; once rules bridge 'prerouting ip ttl set 9' 'prerouting ip6 hoplimit set 9'; }
path_nft-bridge-conntrack() { needs NF_CONNTRACK_BRIDGE; switch; once rules bridge 'forward ct state established'; }

path_nft-defrag() { pair; rules inet 'prerouting ct state new udp length > 1500'; }
path_nft-defrag-forward() { router; once rules inet 'forward ct state new udp length > 1500'; }
path_nft-dnat() {
	pair
	rules inet 'nat-output ip daddr FAR4 counter dnat ip to 192.0.2.9' \
		'nat-output ip6 daddr FAR6 counter dnat ip6 to 2001:db8::9' \
		'nat-prerouting ip daddr 192.0.2.9 counter dnat ip to NEAR4' \
		'nat-prerouting ip6 daddr 2001:db8::9 counter dnat ip6 to NEAR6'
	ips 'neighbour add '{192.0.2.9,2001:db8::9}' lladdr FAR_MAC dev DEV'
}
path_nft-snat() {
	pair
	transfers+=' ping sctp'
	rules inet 'nat-input meta nfproto ipv4 counter snat ip to 192.0.2.9 random' \
		'nat-input meta nfproto ipv6 counter snat ip6 to 2001:db8::9 random'
}
path_nft-redirect() {
	pair
	rules inet "nat-output meta l4proto { tcp, udp } th dport $PORT counter dnat ip to FAR4:7001" \
		"nat-output meta l4proto { tcp, udp } th dport $PORT counter dnat ip6 to [FAR6]:7001" \
		"nat-prerouting meta l4proto { tcp, udp } counter redirect to :$PORT"
}
path_nft-masquerade() {
	router
	ips 'neighbour add '{192.0.2.,2001:db8::}'10NEAR lladdr FAR_MAC dev DEV'
	once rules inet 'nat-postrouting counter masquerade random'
}
path_nft-flowtable() {
	path_nft-masquerade
	once feed 'nft -f -' 'add flowtable inet survey fast { hook ingress priority 0; devices = { m0, m1 }; }'
	once rules inet 'forward meta l4proto { tcp, udp } flow add @fast'
}

path_nft-fwd() { chain; midway rules netdev 'ingress counter fwd to OTHER'; }
path_nft-fwd-neighbour() {
	router
	# Linux 6.12's fwd reads the TTL without pulling it.
	pull_ip_header
	midway rules netdev 'ingress meta protocol ip counter fwd ip to FAR4 device OTHER' \
		'ingress meta protocol ip6 counter fwd ip6 to FAR6 device OTHER'
}
path_nft-dup-netdev() { chain; midway rules netdev 'ingress dup to OTHER counter drop'; }
path_nft-dup() {
	router
	midway rules ip 'prerouting iif DEV dup to FAR4 device OTHER counter drop'
	midway rules ip6 'prerouting iif DEV dup to FAR6 device OTHER counter drop'
}

synproxy() {
	modprobe nf_conntrack
	pair
	transfers=stream
	sysctls netfilter/nf_conntrack_tcp_loose=0
	feed 'nft -f -' "table inet raw { chain c { type filter hook prerouting priority raw; iif DEV tcp flags syn notrack; }; }"
	rules inet "input iif DEV tcp dport $PORT ct state invalid,untracked counter synproxy mss 1400 wscale 7 timestamp sack-perm"
}
path_nft-synproxy() { versions=4; synproxy; }
# Linux 7.1.5 gives IPv6 to nf_ip_checksum() too, and so drops a SYN that is not CHECKSUM_UNNECESSARY.
path_nft-synproxy-ipv6() { versions=6 further_settings='rx-csum unnecessary'; synproxy; }

# reject FAMILY HOOK: beside the usual transfers, each host knocks at a port that the rules refuse.
reject() {
	transfers+=' refused-datagram refused-stream'
	rules "$1" "$2 udp dport $CLOSED_PORT counter reject" "$2 tcp dport $CLOSED_PORT counter reject with tcp reset"
}
path_nft-reject() { pair; reject inet input; }
path_nft-reject-bridge() { switch; pull_ip_header; once reject bridge prerouting; }
