#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manifests of kubernetes/ in a real cluster, whose one node is this guest: a node's life from
# before it has the label until the DaemonSet is deleted.

# shellcheck source=selftests/users/users.bash
. "${0%/*}/../users/users.bash"
[[ -d ${WIRENIC_KUBERNETES-} ]] || skip_all "run 'make test-kubernetes'"
# shellcheck source=selftests/kubernetes/cluster.bash
. "$here/kubernetes/cluster.bash"
# shellcheck source=selftests/kubernetes/steps.bash
. "$here/kubernetes/steps.bash"

SERVER='' CLIENT='' HIDDEN=''

try_unlabelled() {
	check "the API server takes node.yaml" apply node.yaml
	check "an unlabelled node gets no pod" eventually api \
		/apis/apps/v1/namespaces/wirenic/daemonsets/wirenic-node \
		'.status | .observedGeneration == 1 and .desiredNumberScheduled == 0'
	check "and is untouched" test ! -e /run/wirenic-node -a ! -e /sys/module/wirenic
}

try_refusals() {
	ip link add real0 type veth peer name real1
	quietly label node $NODE wirenic=test
	check "a node with a real veth is refused" eventually is_refused 'veth has links.*real0'
	check "kubectl describe gives the cause" prints 'Message: +veth has links.*real0' \
		kubectl --namespace wirenic describe pods
	check "the module was never loaded" was_never_loaded

	setup_ns HIDDEN
	ip -n "$HIDDEN" link add hidden0 type veth
	check "and the veth is still there" ip link del real0
	check "a veth inside a namespace is a cause too" eventually is_refused 'hidden0 in '
	check "and the module that found it is unloaded again" eventually lacks_module
	check "and that veth is still there" ip -n "$HIDDEN" link del hidden0

	check "without veths the node becomes ready" eventually is_ready
	check "and a new veth is a wirenic with the profile" new_veth_is 'profile mlx5' wirenic show
}

try_pods() {
	local before

	quietly apply --filename "$here/kubernetes/pods.yaml"
	eventually pid_of server
	eventually pid_of client
	client=$(pid_of client)
	adopt_ns SERVER "$(pid_of server)"
	adopt_ns CLIENT "$client"
	eventually pods_talk

	served_as=mlx5
	check "the server's link says veth, and is a wirenic" is_served "$SERVER/eth0"
	check "so is the client's" is_served "$CLIENT/eth0"
	before=$(counter "$CLIENT" eth0 rx_frames)
	check "data crosses the Service intact" pods_talk
	# 1,288,895 bytes take 891 frames, and far fewer packets.
	check "and the client's link counts its frames" test "$(counter "$CLIENT" eth0 rx_frames)" -gt $((before + 890))
	check "which the server's link has cut" test "$(counter "$SERVER" eth0 tx_gso_frames)" -gt 0
}

try_restarts() {
	local how pid pod restarts

	restarts=$(node_pods '.[0].status.containerStatuses[0].restartCount')
	kill -KILL "$(pid_of node)"
	check "a killed container comes back" eventually is_ready ".status.containerStatuses[0].restartCount > $restarts"
	check "and the pods still talk" pods_talk

	for how in --wait=false --force; do
		pod=$(node_pods '.[0].metadata.name') pid=$(pid_of node)
		quietly --namespace wirenic delete pod "$pod" $how 2>/dev/null
		check "a pod that is deleted with $how is replaced" eventually is_ready ".metadata.name != \"$pod\""
		eventually test ! -e "/proc/$pid"
		check "and the pods still talk" pods_talk
	done

	choose 'profile nonesuch'
	check "an update with bad settings is refused with the cause" eventually is_refused nonesuch
	check "and changes nothing" new_veth_is 'profile mlx5' wirenic show
	choose 'profile gve'
	check "a good update becomes ready" eventually is_ready '.spec.containers[0].env[0].value == "profile gve"'
	check "later links have its profile" new_veth_is 'profile gve' wirenic show
	check "and the pods still talk" pods_talk
}

try_sweep() {
	local status=0

	check "the API server takes sweep.yaml" start_sweep sweep 2 \
		'--as-veth, --verbose, --profiles, "no-offload,default", --, /test.sh'
	timeout 3600 "$shipped/gather" --json >/run/out/sweep.json 2>/run/out/gather.log || status=$?
	check "gather waits for the Job, and fails as the sweep does" test $status = 1
	check "the merged verdict names the planted cause" reports /run/out/sweep.json \
		'.verdict == "cause" and [.findings[].cause | keys[]] == ["pad"] and (.runs | length) == 2'
	check "the test's output is text in it" reports /run/out/sweep.json \
		'.findings[0].output | contains("{\"verdict\": \"passed\"")'
	check "a shard that found a failure is not tried again" job_pods sweep \
		'map(.status.phase) == ["Succeeded", "Succeeded"]'
	# shellcheck disable=SC2016 # for jq
	check "both pods were there at once, and one was scheduled only when the other had ended" job_pods sweep '
		map({made: .metadata.creationTimestamp, ended: .status.containerStatuses[0].state.terminated.finishedAt,
		     placed: (.status.conditions[] | select(.type == "PodScheduled").lastTransitionTime)}) |
		sort_by(.placed) | .[1].made < .[0].ended and .[1].placed >= .[0].ended'
	check "the pods still talk" pods_talk

	quietly --namespace wirenic delete pod --selector batch.kubernetes.io/job-completion-index=1
	check "a missing shard is noticed" refuses 'shard 2/2 is missing' "$shipped/gather"
}

try_broken_sweeps() {
	start_sweep no-link 1 '--as-veth, --profiles, default, --, "true"' >/dev/null
	start_sweep misspelt 1 '--as-vet, --, /test.sh' >/dev/null
	check "a shard that cannot run fails its Job" eventually job_is no-link Failed
	check "after three tries" job_pods no-link 'length == 3'
	check "and gather gives the cause" refuses 'shard 1 could not run.*created no' "$shipped/gather" no-link
	check "bad usage fails its Job" eventually job_is misspelt Failed
	check "at the first try" job_pods misspelt 'length == 1'
}

try_undoing() {
	local holder

	quietly delete --filename "$here/kubernetes/pods.yaml"
	spawn '' wirenic as-veth -- sleep inf
	holder=$!
	eventually grep -q . "/proc/$holder/task/$holder/children"
	quietly label node $NODE wirenic-
	check "without the label, the pod waits for a command that has as-veth on" eventually \
		prints 'has no label wirenic=test.*for a command' fetch "$OUR_PODS/$(node_pods '.[0].metadata.name')/log"
	stop "$holder"
	check "and then the node has real veth again, and no module" is_given_back

	# What was there before stays.
	insmod "$VM_MODULES/wirenic.ko"
	wirenic as-veth --on profile ena
	quietly label node $NODE wirenic=test
	check "somebody else's as-veth is refused" eventually is_refused 'on already'
	check "and left as it is" new_veth_is 'profile ena' wirenic show
	wirenic as-veth --off
	eventually is_ready
	quietly --namespace wirenic delete daemonset wirenic-node --wait=false
	eventually node_pods 'length == 0'
	check "deleting the DaemonSet turns as-veth off, and leaves a module that it did not load" \
		prints '^N$' cat /sys/module/wirenic/parameters/as_veth
	rmmod wirenic

	# An empty directory hides the image's module.
	apply node.yaml '/mountPath: .tmp/{p;s|/tmp|/opt/wirenic|}' >/dev/null
	check "a node whose kernel has no module is refused" eventually is_refused "no wirenic module for Linux"
	install_module
	check "and becomes ready with one of its own" eventually is_ready
	quietly delete --filename "$shipped/node.yaml" --wait=false
	check "deleting all of node.yaml gives real veth back, and unloads the module" is_given_back
}

rmmod wirenic
echo 1 >$TRACING/events/module/module_load/enable
start_cluster
check "the node joins the cluster" eventually api /api/v1/nodes/$NODE '.spec.taints == null'

for part in unlabelled refusals pods restarts sweep broken_sweeps undoing; do
	"try_$part"
	echo "# $part: done after $SECONDS s"
	# Each part builds on the last, and would only wait out its patience.
	((!failures)) || break
done
