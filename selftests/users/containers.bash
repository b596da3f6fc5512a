# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh has the variables
#
# Docker and podman take the same commands.
#
#     $HOST: the engine's bridge ---------- eth0 :$CONTAINER

HOST='' CONTAINER=''

# try_engine COMMAND: of an engine that is ready.
try_engine() {
	make_root "$tmp/root"
	tar -cf "$tmp/image.tar" -C "$tmp/root" .
	check "an image is imported" "$1" import "$tmp/image.tar" localhost/test
	adopt_ns HOST $$
	under_profiles try_container "$1"
}

try_container() {
	local pid address gateway host_end

	check "a container starts, with a published port" "$1" run --detach --name test --pull never \
		--publish 8080:80 localhost/test sh -c "nc -l -p 80 -e sh -c 'sha256sum >/sum'; exec sleep 3600"
	read -r pid address gateway < <("$1" container inspect --format \
		'{{.State.Pid}} {{.NetworkSettings.IPAddress}} {{.NetworkSettings.Gateway}}' test)
	adopt_ns CONTAINER "$pid"
	[[ $(ip -brief link show type veth) =~ ^[^@]+ ]]
	host_end=$HOST/${BASH_REMATCH[0]}

	send_to_port "$HOST" "$gateway" 8080 "$CONTAINER/eth0"
	expect "the published port gives it frames" 'status == 0' "${ON_THE_WIRE[@]}"
	check "and its program has the data intact" wait_until grep -xF "$(sha256sum <"$tmp/data")" "/proc/$pid/root/sum"
	carries "into the container" "$host_end" "$CONTAINER/eth0" "$address"
	carries "out of it" "$CONTAINER/eth0" "$host_end" "$gateway"

	kill -KILL "$pid"
	check "the container is removed" "$1" rm --force test
	check "with its link" wait_until prints '^$' ip link show type veth
	ip netns del "$CONTAINER"
}
