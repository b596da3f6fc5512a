# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # run sets its variables
#
# Packs a root for the guest to keep in memory. The scripts do little but start processes, which
# costs three times as much from the host's files. And in counted time, a wait for the host can
# take any length of the guest's time. What is not copied is a link into /host.

readonly TOOLS=(arp arping awk basename bash bc bridge cat chmod cmp conntrack cp cut date
	dd diff dirname dmesg du ebtables echo env ethtool expr false find getopt gojq grep head id
	ip ip6tables iperf3 iptables iptables-legacy iptables-save ipvsadm kill killall ln ls lsmod
	mausezahn md5sum mkdir mktemp modinfo modprobe mount mv nc ncat ndisc6 nft nproc nstat od paste
	pgrep pidof ping ping6 pkill printf ps python3 readlink realpath rm rmmod route sed seq sh
	sha1sum sleep smcroutectl smcrouted socat sort ss stat stdbuf sysctl tac tail taskset tc
	tcpdump teamd tee test timeout touch tr traceroute traceroute6 true truncate umount uname
	uniq unshare wc which xargs)
readonly SETTINGS=(/etc/{ethertypes,gai.conf,group,host.conf,hosts,iproute2,ld.so.cache,libnl-3}
	/etc/{localtime,modprobe.d,nsswitch.conf,passwd,protocols,resolv.conf,services,ssl/openssl.cnf}
	/usr/lib/{modprobe.d,ssl/openssl.cnf})

# copy_files ROOT: those on the standard input, each to its real place.
copy_files() {
	xargs -d '\n' realpath -qe | sort -u | xargs -d '\n' cp --parents -t "$1"
}

# The tools, the plugins that they load, and the libraries of both.
tool_files() {
	local files

	mapfile -t files < <(PATH=/usr/sbin:/usr/bin:/sbin:/bin type -P "${TOOLS[@]}"
		find /usr/lib/*/{xtables,tc} -type f 2>/dev/null)
	printf '%s\n' "${files[@]}"
	find -L "${SETTINGS[@]}" -type f 2>/dev/null || true
	{ ldd "${files[@]}" "$prepared"/net/*/* 2>/dev/null || true; } | grep -oP '\s\K/\S+(?= \()'
}

# copy_modules ROOT: the network's are copied, and modprobe finds the others on the host.
copy_modules() {
	local from=$kernel_dir/lib/modules/$release to=$1/usr/lib/modules/$release
	local wanted='^kernel/(net/|crypto/|lib/|arch/.*/crypto/|drivers/net/([^/]*|bonding/.*|team/.*|vxlan/.*)$)'

	mkdir -p "$to"
	cp -L "$from"/modules.* "$to"
	cut -d : -f 1 "$from/modules.dep" | grep -E "$wanted" | env -C "$from" xargs -r cp -L --parents -t "$to"
	link_the_rest "$to" "$(realpath "$from")"
}

# link_the_rest COPY ORIGINAL: gives each directory of the copy the entries that it lacks.
link_the_rest() (
	local entry links=() others=()

	shopt -s dotglob nullglob
	for entry in "$2"/*; do
		if [[ -d $1/${entry##*/} && ! -L $1/${entry##*/} ]]; then
			link_the_rest "$1/${entry##*/}" "$entry"
		elif [[ -e $1/${entry##*/} || -L $1/${entry##*/} ]]; then
			continue
		elif [[ -L $entry ]]; then
			links+=("$entry")
		else
			others+=("/host$entry")
		fi
	done
	((!${#links[@]})) || cp -P -t "$1" "${links[@]}"
	((!${#others[@]})) || ln -s -t "$1" "${others[@]}"
)

# pack_root DIR: leaves DIR/root.tar.
pack_root() {
	local root=$1/root input stale=''

	# Installing a library renews ld.so.cache.
	for input in "${BASH_SOURCE[0]}" "$prepared/.done" "$kernel_dir/.done" /etc/ld.so.cache; do
		[[ $1/root.tar -nt $input ]] || stale=yes
	done
	[[ -n $stale ]] || return 0
	rm -rf "$root"
	# Directories that hold only links on the way to a tool must be in memory too.
	mkdir -p "$root"/{etc/{alternatives,modprobe.d,selinux},usr/local/lib,usr/lib64,usr/local/{bin,sbin},var,"$source/${NET%/*}"}
	tool_files | copy_files "$root"
	cp -r "$source/$NET" "$prepared/net" "$root/$source/${NET%/*}"
	# jq 1.6 takes eight times as long to start, and forwarding/ runs it for every counter.
	ln -s "$(type -P gojq)" "$root/usr/local/bin/jq"
	link_the_rest "$root" ''

	rm -rf "${root:?}"/{dev,host,proc,run,sys,tmp,usr/lib/modules,var/{run,tmp}}
	mkdir "$root"/{dev,host,proc,run,sys,tmp}
	ln -s /run /tmp "$root/var"
	copy_modules "$root"
	tar -C "$root" -cf "$1/root.part" .
	mv "$1/root.part" "$1/root.tar"
	rm -rf "$root"
}
