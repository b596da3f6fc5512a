# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh has the variables
#
# Makes the guest a cluster of one node. The daemons' logs go to /run/out. An emulated CPU can keep
# any of them waiting for minutes, so nothing here has a short time-out.

readonly NODE=node0 NODE_ADDRESS=192.0.2.1 API_ADDRESS=10.96.0.1
readonly API=https://$NODE_ADDRESS:6443 CONTAINERD=/run/containerd/containerd.sock
readonly CLUSTER_PATIENCE=900
cluster=/run/cluster
export KUBECONFIG=$cluster/kubeconfig
# Memory is cheaper here than the time to collect it.
export GOGC=400

# eventually COMMAND...: as wait_until, at a cluster's pace.
eventually() {
	local deadline=$((SECONDS + CLUSTER_PATIENCE))

	until "$@" &>"$tmp/waiting"; do
		if ((SECONDS > deadline)); then
			echo "# gave up waiting for: $*"
			cat "$tmp/waiting"
			return 1
		fi
		sleep 3
	done
}

# fetch PATH: from the API server, at a fraction of what kubectl costs.
fetch() {
	curl --silent --show-error --fail --noproxy '*' --cacert $cluster/cert.pem \
		--header "Authorization: Bearer $token" "$API$1"
}

# api PATH FILTER: prints what jq makes of that object, and fails if that is false or nothing.
# The object that failed last is kept beside the logs.
api() {
	local object result

	object=$(fetch "$1") && result=$(jq -er "$2" <<<"$object") && [[ -n $result ]] && echo "$result" && return
	echo "$object" >/run/out/last-object.json
	return 1
}

# Some daemons have fixed limits on their own start-up, and count on a service manager to try again.
# start PROGRAM ARGUMENT...
start() {
	# shellcheck disable=SC2016 # for the inner shell
	spawn '' sh -c 'trap "kill -KILL \$!; exit" TERM; while :; do "$@" & wait $!; sleep 5; done' sh "$@" \
		&>"/run/out/$1.log"
}

# await PROGRAM COMMAND...
await() {
	eventually "${@:2}" || { tail -n 20 "/run/out/$1.log" && return 1; }
}

set_up_machine() {
	local dir

	install_programs
	PATH=/usr/bin:$WIRENIC_KUBERNETES:$PATH
	for dir in /var/lib/{containerd,kubelet,cni} /var/log; do
		mkdir -p "$dir"
		mount -t tmpfs tmpfs "$dir"
	done
	echo $NODE >/proc/sys/kernel/hostname
	modprobe -a br_netfilter dummy
	echo 1 >/proc/sys/net/ipv4/ip_forward
	# A Service's address needs a route, though no packet takes it.
	ip -batch - <<-END
		link add node0 up type dummy
		address add $NODE_ADDRESS/24 dev node0
		route add default dev node0
	END
}

# One key and one token serve all parts of the cluster. Pods get their own, under RBAC.
make_credentials() {
	mkdir -p $cluster
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=cluster \
		-addext "subjectAltName=IP:$NODE_ADDRESS,IP:$API_ADDRESS" \
		-keyout $cluster/key.pem -out $cluster/cert.pem 2>/dev/null
	token=$(</proc/sys/kernel/random/uuid)
	echo "$token,admin,admin,system:masters" >$cluster/tokens
	cat >$KUBECONFIG <<-END
		apiVersion: v1
		kind: Config
		clusters: [{name: guest, cluster: {server: "$API", certificate-authority: cert.pem}}]
		users: [{name: admin, user: {token: "$token"}}]
		contexts: [{name: guest, context: {cluster: guest, user: admin}}]
		current-context: guest
	END
}

start_runtime() {
	mkdir -p $cluster/cni
	cat >$cluster/cni/pods.conflist <<-END
		{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "isDefaultGateway": true,
		 "ipam": {"type": "host-local", "subnet": "10.244.0.0/24"}}]}
	END
	cat >$cluster/containerd.toml <<-END
		version = 2
		[timeouts]
		"io.containerd.timeout.shim.cleanup" = "5m"
		"io.containerd.timeout.shim.load" = "5m"
		"io.containerd.timeout.shim.shutdown" = "5m"
		"io.containerd.timeout.task.state" = "5m"
		[plugins."io.containerd.internal.v1.opt"]
		path = "$cluster/opt"
		[plugins."io.containerd.grpc.v1.cri"]
		sandbox_image = "localhost/my-test:test"
		cni = {bin_dir = "/usr/lib/cni", conf_dir = "$cluster/cni"}
		[plugins."io.containerd.grpc.v1.cri".containerd.runtimes.runc]
		runtime_type = "io.containerd.runc.v2"
		options = {BinaryName = "/usr/bin/crun"}
	END
	start containerd --config $cluster/containerd.toml
	await containerd grep 'successfully booted' /run/out/containerd.log
	ctr --address $CONTAINERD --connect-timeout 5m --namespace k8s.io images import /run/out/images.tar >/dev/null
}

start_control_plane() {
	local alone=(--kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0)
	local controllers=daemonset,job,garbagecollector,namespace,serviceaccount,root-ca-cert-publisher

	start etcd --data-dir $cluster/etcd --listen-client-urls http://127.0.0.1:2379 \
		--advertise-client-urls http://127.0.0.1:2379 --listen-peer-urls http://127.0.0.1:2380 \
		--heartbeat-interval 1000 --election-timeout 10000
	await etcd grep 'ready to serve client' /run/out/etcd.log

	start kube-apiserver --etcd-servers http://127.0.0.1:2379 --etcd-healthcheck-timeout 5m \
		--etcd-readycheck-timeout 5m --request-timeout 5m --enable-priority-and-fairness=false \
		--advertise-address $NODE_ADDRESS --service-cluster-ip-range ${API_ADDRESS%1}0/24 \
		--endpoint-reconciler-type master-count --kubelet-preferred-address-types InternalIP \
		--kubelet-timeout 5m --tls-cert-file $cluster/cert.pem --tls-private-key-file $cluster/key.pem \
		--token-auth-file $cluster/tokens --authorization-mode RBAC --allow-privileged \
		--service-account-issuer "$API" --service-account-key-file $cluster/cert.pem \
		--service-account-signing-key-file $cluster/key.pem
	await kube-apiserver fetch /readyz

	start kube-controller-manager "${alone[@]}" --root-ca-file $cluster/cert.pem \
		--controllers $controllers,endpointslice,nodelifecycle \
		--node-monitor-grace-period 1h --node-startup-grace-period 1h
	start kube-scheduler "${alone[@]}"
}

start_node() {
	cat >$cluster/kubelet.yaml <<-END
		apiVersion: kubelet.config.k8s.io/v1beta1
		kind: KubeletConfiguration
		containerRuntimeEndpoint: unix://$CONTAINERD
		authentication: {anonymous: {enabled: true}, webhook: {enabled: false}}
		authorization: {mode: AlwaysAllow}
		tlsCertFile: cert.pem
		tlsPrivateKeyFile: key.pem
		resolvConf: ""
		failSwapOn: false
		localStorageCapacityIsolation: false
		evictionHard: {memory.available: 1Mi}
		imageGCHighThresholdPercent: 100
		runtimeRequestTimeout: 15m
		nodeLeaseDurationSeconds: 600
		featureGates: {KubeletCrashLoopBackOffMax: true}
		crashLoopBackOff: {maxContainerRestartPeriod: 30s}
	END
	start kubelet --config $cluster/kubelet.yaml --kubeconfig $KUBECONFIG --node-ip $NODE_ADDRESS --housekeeping-interval 5m
	start kube-proxy --kubeconfig $KUBECONFIG --conntrack-max-per-core 0
}

start_cluster() {
	set_up_machine
	make_credentials
	start_runtime
	start_control_plane
	start_node
}
