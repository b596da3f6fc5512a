# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for wirenic(8). Keys, values and options are read from the command's own help, so
# that there is no second list of them.

_wirenic_links() {
	"$1" show 2>/dev/null | sed -n 's/^\([^ :]*\): .*/\1/p'
}

_wirenic_profiles() {
	"$1" profiles | sed '/^$/,$d; s/ .*//'
}

_wirenic_keys() {
	"$1" set --help | awk '/^Keys/ { part = 1 } /^Offloads/ { part = 2 }
		part == 1 && /^  [a-z]/ { print $1 } part == 2 && /^ / { print substr($0, 19) }'
}

_wirenic_values() {
	local values

	case $2 in
	profile) _wirenic_profiles "$1" ;;
	link) ls /sys/class/net ;;
	netns) ls /run/netns 2>/dev/null ;;
	peer) ;;
	*)
		values=$("$1" set --help | awk -v key="$2" '$1 == key && /^  [a-z]/ { print substr($0, 19) }')
		values=${values//,/} values=${values/ or / }
		[[ $values == [0-9]* ]] || echo "${values:-on off}"
		;;
	esac
}

_wirenic_words() {
	local command=$1 word=$2 previous=$3 action=${COMP_WORDS[1]}

	if [[ $word == -* ]]; then
		((COMP_CWORD > 1)) || action=--help
		"$command" "$action" --help 2>/dev/null | sed -nE 's/^  (-.,)?(--[a-z-]+).*/\2/p'
		return
	fi
	case $COMP_CWORD:$action:$previous in
	1:*) echo add set show profiles learn sweep capture segment ;;
	2:profiles:* | *:sweep:-p | *:sweep:--profiles) _wirenic_profiles "$command" ;;
	2:add:* | *:capture:-w | *:capture:--write) ;;
	2:set:* | 2:learn:* | *:show:* | *:sweep:* | *:capture:*) _wirenic_links "$command" ;;
	*[02468]:add:* | *[02468]:set:*) _wirenic_values "$command" "$previous" ;;
	*:add:*) echo peer netns link && _wirenic_keys "$command" ;;
	*:set:*) _wirenic_keys "$command" ;;
	esac
}

_wirenic() {
	# What follows the "--" of a sweep is another command's.
	[[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]] || return 0
	mapfile -t COMPREPLY < <(compgen -W "$(_wirenic_words "$@")" -- "$2")
}

complete -o default -F _wirenic wirenic
