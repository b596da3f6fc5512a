# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tools/vm sets the options
#
# Judges what a guest left behind.

# Prints the log from the job's first warning on. A test that provokes a
# checksum failure brackets it with two lines in /dev/kmsg.
warnings_in() {
	awk '/vm: job starts/ { started = 1 }
	     /expect csum failures: begin/ { expected = 1 }
	     /expect csum failures: end/ { expected = 0 }
	     started && /WARNING:|BUG:|Oops|UBSAN:|CFI failure|Kernel panic|INFO: (task|rcu)|Dead loop/ { found = 1 }
	     started && /unregister_netdevice: waiting|stalled pool|Budget exhausted/ { found = 1 }
	     started && !expected && /hw csum failure/ { found = 1 }
	     found && lines++ < 150' "$1"
}

# fail STATUS REASON [LOG]
fail() {
	[[ -z ${3-} ]] || echo "$3" >&2
	echo "vm: $2" >&2
	exit "$1"
}

# A log would bury the report of a command that has ended, so it goes to a file.
# fail_briefly REASON LOG FILE...
fail_briefly() {
	local headline=${2%%[$'\r\n']*} file

	[[ -z $bare && -s $job/ended ]] || fail 125 "$1" "$2"
	file=$(mktemp --tmpdir --suffix=.log wirenic-vm-XXXXXX) || fail 125 "$1" "$2"
	env -C "$job" tail -n +1 "${@:3}" >"$file" 2>/dev/null || true
	fail 125 "$1: ${headline#\[*\] }; the command exited with $(<"$job/ended"), and the log is in $file"
}

verdict() {
	local warnings

	warnings=$(warnings_in "$job/console")
	[[ -n $warnings || ! -e $job/dmesg ]] || warnings=$(warnings_in "$job/dmesg")
	[[ -z $warnings ]] || fail_briefly "the kernel warned" "$warnings" console dmesg
	((machine_status != 124)) || fail 124 "timed out after $timeout s" "$(tail -n 30 "$job/console")"
	[[ -s $job/status ]] || fail 125 "the guest died" "$(tail -n 60 "$job/console")"
	[[ ! -s $job/leaks ]] || fail_briefly "kmemleak found leaks" "$(head -n 100 "$job/leaks")" leaks
	return "$(<"$job/status")"
}
