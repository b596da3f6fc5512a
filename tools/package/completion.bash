# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for wirenic(8). Commands, keys, values and options are read from the command's own
# help, so that there is no second list of them.

_wirenic_links() {
	"$1" show 2>/dev/null | sed -n 's/^\([^ :]*\): .*/\1/p'
}

_wirenic_profiles() {
	"$1" profiles | sed '/^$/,$d; s/ .*//'
}

_wirenic_commands() {
	"$1" help | awk '/^Subcommands/ { listed = 1 } listed && /^  [a-z]/ { print $1 }'
}

# _wirenic_keys WIRENIC COMMAND
_wirenic_keys() {
	"$1" help "$2" | awk '/^(The link|Keys)/ { part = 1 } /^Offloads/ { part = 2 }
		part == 1 && /^  [a-z]/ { print $1 } part == 2 && /^ / { print substr($0, 19) }'
}

# What the help says of the key's values, which may take several lines.
_wirenic_valid_values() {
	"$1" help set | awk -v key="$2" '!/^   / { wanted = $1 == key && /^  [a-z]/; $1 = "" }
		wanted { $1 = $1; printf " %s", $0 }' | tr -s ' '
}

# _wirenic_members WIRENIC VALID_VALUES WORD: completes what follows the word's last comma.
_wirenic_members() {
	local members=${2#*any of } given=${3%"${3##*,}"} member

	members=${members%, joined by commas}
	[[ $members != 'the offloads' ]] || members=$("$1" help set |
		awk '/^Offloads/ { listed = 1 } listed && /^ / { print substr($0, 19) }')
	members=${members//,/} members=${members/ and / }
	[[ -n $given ]] || echo none
	for member in $members; do
		[[ ,$given == *,$member,* ]] || echo "$given$member"
	done
}

# _wirenic_values WIRENIC KEY WORD
_wirenic_values() {
	local values

	case $2 in
	profile) _wirenic_profiles "$1" ;;
	link) ls /sys/class/net ;;
	netns) ls /run/netns 2>/dev/null ;;
	peer | mtu | address | peer-address | queues | num?xqueues) ;;
	*)
		values=$(_wirenic_valid_values "$1" "$2")
		if [[ $values == *'any of '* ]]; then
			_wirenic_members "$1" "$values" "$3"
			return
		fi
		values=${values//,/} values=${values/ or / }
		[[ $values == ' '[0-9-]* ]] || echo "${values:-on off}"
		;;
	esac
}

# Where this offers nothing, bash offers files.
_wirenic_words() {
	local command=$1 word=$2 previous=$3 action=${COMP_WORDS[1]} place=$COMP_CWORD given

	if [[ $word == -* ]]; then
		((place > 1)) || action=--help
		"$command" "$action" --help 2>/dev/null | sed -nE 's/^  (-.,)?(--[a-z-]+).*/\2/p'
		return
	fi
	# Their keys follow any options, and are counted as if they followed a link.
	if [[ $action == as-veth || $action == check ]] && ((place > 1)); then
		action=set place=3
		for given in "${COMP_WORDS[@]:2:COMP_CWORD-2}"; do
			[[ $given == --* ]] || ((++place))
		done
	fi

	case $place:$action:$previous in
	1:* | 2:help:*) _wirenic_commands "$command" ;;
	2:profiles:* | *:sweep:-p | *:sweep:--profiles) _wirenic_profiles "$command" ;;
	2:add:* | *:-[wctr] | *:--write | *:--count | *:--timeout | *:--repeat | *:--watch) ;;
	*:sweep:-j | *:--jobs | *:--shard | *:--vm | *:--artifacts) ;;
	*:vm:--kernel) [[ $word == [./~]* ]] || echo host 6.1 6.12 debug uml cfi arm64 ;;
	*:vm:--nic) echo e1000 e1000e rtl8139 vmxnet3 virtio-net ;;
	*:learn:*) ls /sys/class/net ;;
	2:set:* | *:show:* | *:sweep:* | *:capture:*) _wirenic_links "$command" ;;
	*[02468]:add:* | *[02468]:set:*) _wirenic_values "$command" "$previous" "$word" ;;
	*:add:*) _wirenic_keys "$command" add ;;
	*:set:*) _wirenic_keys "$command" set ;;
	esac
}

_wirenic() {
	# What follows the "--" is another command's.
	[[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]] || return 0
	mapfile -t COMPREPLY < <(compgen -W "$(_wirenic_words "$@")" -- "$2")
}

complete -o default -F _wirenic wirenic
