# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # run sets its variables
#
# Finds the kernel's scripts that make veths, and builds the programs that they run.

# These move bulk traffic or look at offloads, so a NIC has most to do with them. They go first.
readonly DATA_PATH='(^|/)(udpgro|udpgro_fwd|udpgro_frglist|gro|gre_gso|veth|pmtu|big_tcp|sctp_vrf|'\
'so_txtime|l2_tos_ttl_inherit|nft_flowtable|nft_queue|nft_synproxy|nft_tproxy_tcp|ipvs|'\
'vxlan_mtu_frag|conntrack_ipip_mtu|br_netfilter|mptcp_connect|hsr_ping|openvswitch|'\
'pedit_[a-z0-9]*|tc_actions|tc_vlan_modify|tc_mpls_l2vpn)\.sh$'

# The kernel's own source. Headers alone have no tests, and Debian's then stand in.
find_source() {
	local source

	for source in "$kernel_dir"/build{/source,}; do
		[[ ! -e $source/$NET/lib.sh ]] || { realpath "$source" && return; }
	done
	on_debian_12 ||
		die "this kernel comes without its source, which has the tests: give KERNEL= a built tree"
	"$guest/kernel" source
}

# What the Makefiles call tests, relative to the current directory.
all_scripts() {
	local makefile folder

	for makefile in Makefile */Makefile; do
		folder=${makefile%Makefile}
		sed -e ':a; /\\$/ { N; s/\\\n/ /; ba }' "$makefile" | sed -nE 's/^TEST_PROGS *[:+]?=//p' |
			grep -oE '[-_a-zA-Z0-9]+\.(sh|py)' | sed "s,^,$folder," || true
	done
}

# Sets lines, and mentions: the scripts that each one sources or runs.
read_scripts() {
	local file name count

	while IFS=: read -r file name; do
		[[ $file != */* ]] || name=${file%/*}/$name
		[[ ! -f $name ]] || mentions[$file]+=" $name"
	done < <(grep -v '^\s*#' -- *.sh */*.sh | awk -F : '{ file = $1; $1 = "" }
		{ while (match($0, /(forwarding\/)?[-_a-zA-Z0-9]+\.sh/)) {
			print file ":" substr($0, RSTART, RLENGTH); $0 = substr($0, RSTART + RLENGTH) } }' | sort -u)
	while read -r count file; do
		lines[$file]=$count
	done < <(wc -l -- *.{sh,py} */*.{sh,py})
}

# find_family SCRIPT: sets family to it and all that it mentions, however indirectly.
find_family() {
	local index name

	family=("$1")
	for ((index = 0; index < ${#family[@]}; index++)); do
		for name in ${mentions[${family[index]}]-}; do
			[[ " ${family[*]} " == *" $name "* ]] || family+=("$name")
		done
	done
}

# Prints the family of each. The data path's come first, and then short scripts before long ones.
scripts_with_veths() {
	local -A mentions lines
	local makers script family file rank length found

	read_scripts
	makers=" $(grep -lE "^[^#]*(type|kind=)\s*[\"']?veth" -- *.{sh,py} */*.{sh,py} | xargs) "
	for script in $(all_scripts); do
		find_family "$script"
		length=0 found=''
		for file in "${family[@]}"; do
			[[ $makers != *" $file "* ]] || found=yes
			[[ ${file##*/} == lib.sh ]] || length=$((length + ${lines[$file]-0}))
		done
		[[ $script =~ $DATA_PATH ]] && rank=0 || rank=1
		[[ -z $found ]] || echo "$rank $length ${family[*]}"
	done | sort -k 1,1n -k 2,2n -k 3 | cut -d ' ' -f 3-
}

# build_programs DIR: those that the files in DIR/families name.
build_programs() {
	local flags=(-O2 -w -I"$1/headers/usr/include" -I"$source/$NET/.." -idirafter "$source/tools/include")
	local file name

	# A tree that was built in place refuses. The system's headers suit most of the programs.
	make -s -j"$(nproc)" -C "$source" O="$1/headers" headers &>>"$1/errors" || true
	tr ' ' '\n' <"$1/families" | sort -u | xargs grep -hoE '\w+(\.bpf\.o)?' | sort -u >"$1/words"
	for file in *.c {lib,mptcp,netfilter}/*.c; do
		name=$(basename "$file" .c)
		grep -qxF "${name/%.bpf/.bpf.o}" "$1/words" || continue
		mkdir -p "$1/net/$(dirname "$file")"
		if [[ $name == *.bpf ]]; then
			clang -target bpf -g "${flags[@]}" -I"/usr/include/$(gcc -print-multiarch)" \
				-D"__$(uname -m)__" -c -o "$1/net/${file%.c}.o" "$file"
		else
			gcc -D_GNU_SOURCE= "${flags[@]}" -o "$1/net/${file%.c}" "$file" -Wl,--as-needed -lm -lmnl
		fi 2>>"$1/errors" || echo "# $file does not build: see $1/errors"
	done
}

# prepare_scripts DIR: leaves the list in DIR/scripts, and the programs in DIR/net.
prepare_scripts() (
	cd "$source/$NET" || exit
	scripts_with_veths >"$1/families"
	[[ -s $1/families ]] || die "found no script that makes a veth in $source/$NET"
	cut -d ' ' -f 1 "$1/families" >"$1/scripts"
	build_programs "$1"
)
