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

verdict() {
	local warnings

	warnings=$(warnings_in "$job/console")
	[[ -n $warnings || ! -e $job/dmesg ]] || warnings=$(warnings_in "$job/dmesg")
	[[ -z $warnings ]] || fail 125 "the kernel warned" "$warnings"
	((machine_status != 124)) || fail 124 "timed out after $timeout s" "$(tail -n 30 "$job/console")"
	[[ -s $job/status ]] || fail 125 "the guest died" "$(tail -n 60 "$job/console")"
	[[ ! -s $job/leaks ]] || fail 125 "kmemleak found leaks" "$(head -n 100 "$job/leaks")"
	return "$(<"$job/status")"
}
