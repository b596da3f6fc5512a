# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "suite" sets test and kind
#
# The device under test is "near", and "far" is at the other end of its wire, in "remote".

# tso.py keeps 192.0.2.0/24 and 2001:db8::/64 for its tunnels.
readonly NEAR_V4=198.51.100.1 FAR_V4=198.51.100.2 NEAR_V6=2001:db8:1::1 FAR_V6=2001:db8:1::2
readonly NEAR_MAC=02:00:00:00:00:01 FAR_MAC=02:00:00:00:00:02

# add_pair QUEUES: "near" can have that many.
add_pair() {
	ip link add near numtxqueues "$1" numrxqueues "$1" address $NEAR_MAC type "$kind" \
		peer name far numtxqueues 8 numrxqueues 8 address $FAR_MAC netns remote
}

add_veth() {
	add_pair 8
}

# rss_ctx.py wants 66 queues, and rss_drv.py three lengths of table.
add_wirenic() {
	add_pair 128
	ethtool -L near combined 8
	ethtool -K near ntuple on
	case $test in
	rss_input_xfrm | rss_flow_label) bind_queues || exit ;;
	nic_timestamp | xdp_metadata) wirenic set near ptp on ;;
	# These send frames one by one, and leave 100 ms between bursts.
	gro | gro_hw) wirenic set near rx-gro-usecs 80000 ;;
	esac
}

# These tests tell queues apart by their CPUs. A NIC has an interrupt for each, and we a thread.
bind_queues() {
	local pid cpu=0

	# An end that is down has no polls to make threads of.
	ip link set near up
	echo 1 >/sys/class/net/near/threaded || return
	for pid in $(pgrep '^napi/near-'); do
		taskset -pc $((cpu++ % $(nproc))) "$pid"
	done
}

add_virtio-net() {
	nsenter -t 1 -n ip -batch - <<-END
		link set nic0 netns $$ name near address $NEAR_MAC
		link set nic1 netns remote name far address $FAR_MAC
	END
}

remove_device() {
	if [[ $kind == virtio-net ]]; then
		ip link set near netns 1 name nic0
		ip -n remote link set far netns 1 name nic1
	else
		ip link del near
	fi
	ip netns del remote
}

# with_device COMMAND...
with_device() {
	# Given no device, a test makes a netdevsim, and knows what to expect of it.
	if [[ $kind == netdevsim ]]; then
		"$@"
		return
	fi

	ip netns add remote
	"add_$kind"
	ip -batch - <<-END
		address add $NEAR_V4/24 dev near
		address add $NEAR_V6/64 dev near nodad
		link set near up
	END
	ip -n remote -batch - <<-END
		address add $FAR_V4/24 dev far
		address add $FAR_V6/64 dev far nodad
		link set far up
		link set lo up
	END
	# Some cases take the link down.
	echo 1 >/proc/sys/net/ipv6/conf/near/keep_addr_on_down
	ping -q -c 1 -w 10 $FAR_V4 && ping -q -c 1 -w 10 $FAR_V6
	NETIF=near REMOTE_TYPE=netns REMOTE_ARGS=remote LOCAL_V4=$NEAR_V4 REMOTE_V4=$FAR_V4 \
		LOCAL_V6=$NEAR_V6 REMOTE_V6=$FAR_V6 "$@"
	remove_device
}
