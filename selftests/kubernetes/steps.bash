# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh and cluster.bash have the variables
#
# What cluster.sh does to the cluster, and asks of it.

shipped=$here/../kubernetes
readonly OUR_PODS=/api/v1/namespaces/wirenic/pods
readonly NODE_PODS="$OUR_PODS?labelSelector=app.kubernetes.io/name=wirenic-node"
readonly TRACING=/sys/kernel/tracing

quietly() {
	kubectl "$@" >/dev/null
}

# apply MANIFEST [SED_SCRIPT]: as shipped, but for what its user is told to fill in.
apply() {
	sed -E -e 's|REGISTRY/(.*)|localhost/\1:test|' -e "${2-}" "$shipped/$1" |
		kubectl apply --validate=strict --warnings-as-errors --filename -
}

# start_sweep NAME SHARDS ARGUMENTS
start_sweep() {
	apply sweep.yaml "s/name: sweep/name: $1/; s/(: \"?)4(\"?)$/\1$2\2/; s|args: .*|args: [$3]|"
}

# job_is NAME CONDITION
job_is() {
	api "/apis/batch/v1/namespaces/wirenic/jobs/$1" "any(.status.conditions[]; .type == \"$2\")"
}

# job_pods NAME FILTER
job_pods() {
	api "$OUR_PODS?labelSelector=batch.kubernetes.io/job-name=$1" ".items | $2"
}

# node_pods FILTER: of the DaemonSet.
node_pods() {
	api "$NODE_PODS" ".items | $1"
}

# The DaemonSet has one pod, which is ready and for which FILTER holds.
# is_ready [FILTER]
is_ready() {
	node_pods "length == 1 and (.[0] | .status.containerStatuses[0].ready and ${1:-true})"
}

# is_refused REGEX: a pod of the DaemonSet is not ready, and that is its termination message.
is_refused() {
	node_pods "any(.[].status.containerStatuses[0] | select(.ready | not) |
		(.state.terminated // .lastState.terminated).message // empty; test(\"$1\"))"
}

# choose SETTINGS
choose() {
	quietly --namespace wirenic set env daemonset/wirenic-node "SETTINGS=$1"
}

has_module() {
	[[ -d /sys/module/wirenic ]]
}

lacks_module() {
	! has_module
}

# As DKMS would leave it, for a pod's modprobe to find. depmod takes many minutes over all of a
# kernel's modules, so the node keeps only those that it has yet to load.
install_module() {
	local release dir files

	release=$(uname -r) dir=/run/installed/lib/modules/$release
	mapfile -t files < <(modprobe --show-depends --all veth ptp | awk '$1 == "insmod" { print $2 }')
	install -D -t "$dir/kernel" "${files[@]}"
	install -D -t "$dir/updates/dkms" "$VM_MODULES/wirenic.ko"
	cp "/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} "$dir"
	depmod --basedir /run/installed
	# The release's own directory is a link into the cache, which no container can follow.
	mount --bind "${dir%/*}" /lib/modules
}

was_never_loaded() {
	lacks_module && ! grep -w 'module_load: wirenic' $TRACING/trace
}

# new_veth_is REGEX COMMAND...: what COMMAND says of a new veth, whose name it gets last.
new_veth_is() {
	local status=0

	ip link add probe0 type veth || return
	prints "$@" probe0 || status=1
	ip link del probe0 && return $status
}

is_given_back() {
	eventually node_pods 'length == 0' && lacks_module && new_veth_is '^driver: veth' ethtool -i &&
		prints '^$' ls -A /run/wirenic-node
}

# pid_of CONTAINER: of the first process of the running container of that name.
pid_of() {
	local id

	id=$(api /api/v1/pods ".items[].status.containerStatuses[]? |
		select(.name == \"$1\" and .state.running).containerID") &&
		cat "/run/containerd/io.containerd.runtime.v2.task/k8s.io/${id#*//}/init.pid"
}

# The client's own program fetches from the Service, in the client's container.
pods_talk() {
	prints "^$(seq 200000 | sha256sum)" nsenter --target "$client" --mount --net \
		sh -c 'curl --silent --max-time 120 --noproxy "*" http://10.96.0.80/data | sha256sum'
}

# reports FILE FILTER
reports() {
	jq -e "$2" "$1" || { cat "$1" && return 1; }
}
