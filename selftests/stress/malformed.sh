#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Seeded malformed packets, by three ways in and under several settings:
#
#   packet socket, with or without the qdisc --.
#   tap0 --- tc mirred ------------------------+--> a0 ==== b0 --> the stack
#
# MALFORMED_PACKETS is how many the kernel must accept in all. SEED chooses them.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"
need_commands tc hwstamp_ctl

ways=(packet bypass tap)
settings=(
	'seed 1'
	'rx-layout random rx-csum unnecessary pad garbage audit on tx-checksum-fcoe-crc on'
	'wire-mtu 576 tx-shred 61 tx-max-frags 17 rx-layout split rx-gro-hw on gro on'
	'wire-mtu 1280 tx-min-mss 88 rx-layout mbuf lro on rx-gro-usecs 500 tx-checksum-ip-generic off
	 tx-checksum-ipv4 on tx-checksum-ipv6 on'
)
runs=$((${#ways[@]} * ${#settings[@]}))
count=$(((${MALFORMED_PACKETS:-2400} + runs - 1) / runs))
first=$((${SEED:-1} * 10000000))

# Only what the test sends may leave a0, so that it can be counted.
make_silent_pair() {
	make_pair
	set_sysctl "$A" net/ipv6/conf/{all,default}/disable_ipv6=1
	ip_batch "$A" "address flush dev a0" "tuntap add tap0 mode tap vnet_hdr" "link set tap0 up"
	tc -n "$A" -batch - <<-END
		qdisc add dev tap0 ingress
		filter add dev tap0 ingress matchall action mirred egress redirect dev a0
	END
}

make_silent_pair
for setting in "${settings[@]}"; do
	read -rd '' -a words <<<"$setting" || true
	for end in a0 b0; do
		configure $end profile default ptp on "${words[@]}"
		on $end hwstamp_ctl -i $end -t 1 -r 1 >/dev/null
	done
	for way in "${ways[@]}"; do
		entry=a0
		[[ $way != tap ]] || entry=tap0
		stress a="$A/a0" b="$B/b0" -- \
			malformed "$way" "$A/$entry" "$A/a0" "$B/b0" "$first" "$count"

		conditions=('status == 0' "sent == $count" 'a.tx_frames > 0' "$(conserved a b)"
			'handed == a.tx_packets + a.drops')
		[[ $setting =~ [gl]ro ]] || conditions+=('received == b.rx_frames')
		expect "$count by $way from seed $first, with ${words[*]}" "${conditions[@]}"
		first=$((first + 20 * count))
	done
done

seen=''
read_counters a "$A" a0
expect "the packets reach each guard" 'a.tx_drop_too_big > 0' 'a.tx_fallback_headers > 0' \
	'a.audit_csum_seed > 0' 'a.audit_gso_type > 0' 'a.tx_tso_packets > 0' 'a.tx_ufo_packets > 0' \
	'a.tx_fcoe_crc_frames > 0' 'a.tx_hw_timestamps > 0'
