# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tools/vm sets the options
#
# Decides which of the host's files a guest sees, and where it may write.

# The guest has empty ones of its own.
readonly PRIVATE_DIRS=(/tmp /var/tmp /dev/shm /run)
readonly COPY_LIMIT_MB=256

# A mount there would take from the guest what it runs on.
is_reserved() {
	[[ $1 =~ ^/(run|dev)?$ || $1 =~ ^/(proc|sys|run/(host|job|out))(/|$) ]]
}

# Anything in these that may be a path, also within "sh -c '...'", NAME=VALUE and A:B.
words_of() {
	local text words parts

	for text; do
		IFS=$' \t\n;&|<>()=:,"\'`' read -rd '' -a words <<<"$text" || true
		IFS=: read -rd '' -a parts <<<"${text#*=}:" || true
		printf '%s\0' "$text" "${text#*=}" "${words[@]}" "${parts[@]}"
	done
}

# named_paths PATTERN TEXT...: a directory that matches the pattern is the guest's own.
named_paths() {
	local word words

	mapfile -d '' words < <(words_of "${@:2}")
	for word in "${words[@]}"; do
		# shellcheck disable=SC2053 # a glob
		if [[ -f $word || -d $word && $word != $1 ]]; then
			printf '%s\0' "$word"
		elif [[ -n $overlay && $word == /* && $word != /run/* ]]; then
			# A file that is yet to be written needs its directory.
			printf '%s\0' "$word"
		fi
	done
}

# A virtual environment's python is a link to the real one.
linked_programs() {
	local dirs

	IFS=: read -rd '' -a dirs <<<"$guest_path:" || true
	realpath -qez -- "${dirs[@]}" | sort -zu | xargs -0r sh -c \
		'find "$@" -maxdepth 1 -lname "/*" ! -lname "/etc/*" ! -lname "/usr/*" -printf "%l\0"' - 2>/dev/null
}

needed_paths() {
	printf '%s\0' "$top" "$cache" "$PWD" "$module" "$kernel_dir"/build{,/source} "${written[@]}"
	named_paths '/run/*' "${command[@]}"
	[[ -z $bare ]] || return 0
	printf '%s\0' "$programs"/{wirenic,link_wirenic.so}
	named_paths '/run/netns*' "${environment[@]}" "$guest_path"
	linked_programs || true
}

# The entries of the private directories that the job cannot do without.
uncovered_paths() {
	local paths path dir

	mapfile -d '' paths < <(needed_paths | LC_ALL=C sort -zu)
	mapfile -d '' paths < <(realpath -qmsz -- "${paths[@]}"; realpath -qmz -- "${paths[@]}")
	for dir in "${PRIVATE_DIRS[@]}"; do
		# Any of its entries may be meant.
		if [[ -n $overlay && :$PWD:$guest_path: == *:$dir?(/):* ]] && ! is_reserved "$dir"; then
			printf '%s\0' "$dir"
			continue
		fi
		for path in "${paths[@]}"; do
			[[ $path == "$dir"/* ]] || continue
			path=${path#"$dir"/} path=$dir/${path%%/*}
			[[ ! -e $path ]] || is_reserved "$path" || printf '%s\0' "$path"
		done
	done | LC_ALL=C sort -zu
}

is_written() {
	local dir

	for dir in "${written[@]}"; do
		[[ $1/ != "$(realpath -- "$dir")"/* ]] || return 0
	done
	return 1
}

# copy_small DIR TO
copy_small() {
	! is_reserved "$1" && [[ $2 != "$1"/* ]] || return
	find "$1" -printf '%k\n' | awk "(sum += \$1) > $COPY_LIMIT_MB * 1024 { exit 1 }" || return
	cp -a --reflink=auto "$1" "$2" && chmod -R u+w "$2"
} 2>/dev/null

# add_share HOST_DIR DIR CACHE
add_share() {
	mounts+=("share share${#shares[@]} ${1@Q} /root${2@Q} rw ,cache=$3")
	shares+=("$1")
}

# A kernel that cannot keep the changes apart gets a copy of the working directory to change.
stand_in_for_overlay() {
	local dir fate

	dir=$(pwd -P)
	if is_written "$dir"; then
		fate=''
	elif copy_small "$dir" "$job/copy"; then
		add_share "$job/copy" "$dir" loose
		fate=', and the working directory is a copy'
	else
		fate=', and the working directory is read-only unless you give --write .'
	fi
	echo "vm: this kernel lacks CONFIG_OVERLAY_FS, so HOME is /tmp$fate" >&2
}

# QEMU opens each directory on the way to a file, where the kernel only searches it.
check_reachable() {
	local dir

	for dir; do
		while [[ -n $dir ]]; do
			[[ ! -e $dir || -r $dir ]] || die "a guest cannot reach what is in $dir, because you may not list it"
			dir=${dir%/*}
		done
	done
}

# Sets "mounts", the commands for the guest's init, and "shares", the directories that they need.
plan_files() {
	local path

	check_reachable "$(pwd -P)" "$top" "$cache"
	mounts=() shares=()
	while IFS= read -rd '' path; do
		mounts+=("uncover ${path@Q}")
	done < <(uncovered_paths)
	[[ -n $bare$overlay ]] || stand_in_for_overlay
	((${#written[@]})) || return 0
	# A directory comes before those within it. Without a cache nothing could be mapped for writing.
	while IFS= read -rd '' path; do
		add_share "$path" "$path" mmap
	done < <(realpath -z -- "${written[@]}" | LC_ALL=C sort -zu)
}
