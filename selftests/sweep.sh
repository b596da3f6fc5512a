#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic sweep, with commands that fail for settings of their choice. mistakes.sh has real faults.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

describe() {
	wirenic show "$B/b0" && ip -n "$B" -details link show b0
}

is_restored() {
	[[ $(describe) == "$before" ]] || { diff <(echo "$before") <(describe) && false; }
}

is_default() {
	on a wirenic add "$1" && prints 'rx-layout +linear.*audit +off' wirenic show "$A/$1"
}

# ended_with STATUS PID
ended_with() {
	local status=0

	wait "$2" || status=$?
	((status == $1))
}

make_pair wirenic
wirenic set "$B/b0" profile mlx5 seed 7
ip -n "$B" link set b0 gso_max_size 200000
before=$(describe)

check "every profile is run" prints '\[20/20\] worst-case: passed.*20 passed, 0 failed' wirenic sweep "$B/b0" -- true
check "the settings are restored" is_restored
check "every link that is named is changed" prints 'tx-min-mss +88.*audit +on' \
	wirenic sweep -v -p gve "$B/b0" "$A/a0" -- wirenic show "$A/a0"

# shellcheck disable=SC2016 # for the inner shell
picky=(sh -c 'case $(wirenic show "$0") in *paged*" gro"*) echo broken; exit 3; esac' "$B/b0")
report=$$-sweep.json
wirenic sweep --json -p mlx5,gve "$B/b0" -- "${picky[@]}" >"$evidence/$report" 2>/dev/null || true
check_outside "JSON names the two settings that fail together" jq -e '.passed == false and
	[.runs[].passed] == [true, false] and (.findings | length) == 1 and
	(.findings[0] | .cause == {"rx-layout": "paged", "gro": true} and .profiles == ["gve"] and
		.reasons == ["exit status 3"] and .output == "broken\n" and .repeatable and
		.places == [] and .why_no_place != null)' "$report"
[[ $(<"$evidence/$report") =~ '"reproduce": "'([^$'\n']*)\" ]]
reproduce=${BASH_REMATCH[1]//\\\"/\"}
check "the command that it gives reproduces the failure" refuses 'broken.*FAILED' eval "$reproduce"

check "TAP has a line for each profile" refuses $'1..2\nnot ok 1 ena\n# exit status 1\nnot ok 2 gve.*# No setting' \
	wirenic sweep --tap -p ena,gve "$B/b0" -- false
once=(sh -c "test -e $tmp/once || ! : >$tmp/once")
check "a failure that does not repeat is flaky" refuses $'1 run left.*\n.again. ena.*Flaky: no setting.*ena .1 of' \
	wirenic sweep -p ena,gve "$B/b0" -- "${once[@]}"
echo '{"format_version": 1, "offloads": {"gso": false}}' >"$tmp/file.json"
check "a file's values do not outlast its runs" prints 'file.json: passed.* gso.*gve: passed.*gve: passed' \
	wirenic sweep -v --repeat 2 -p "$tmp/file.json,gve" "$B/b0" -- wirenic show "$B/b0"
check "JUnit has a case for each profile" refuses 'tests="2" failures="2".*name="gve".*<failure message="exit status 1"' \
	wirenic sweep --junit -p ena,gve "$B/b0" -- false
check "a command that hangs fails" refuses 'timed out after 1 s' \
	wirenic sweep --timeout 1 --only 'pad off' "$B/b0" -- sleep 600
check "one that does not exist is an error" refuses 'cannot run /nothing' wirenic sweep "$B/b0" -- /nothing
check "the settings are restored after failures" is_restored

for signal in INT TERM; do
	wirenic sweep -p gve "$B/b0" -- sh -c "trap ': >$tmp/$signal-cleaned; exit' TERM; : >$tmp/$signal; sleep 600 & wait" &
	wait_until test -e "$tmp/$signal"
	kill -$signal $!
	check "SIG$signal ends a sweep" ended_with $((128 + $(kill -l $signal))) $!
	check "after the command has cleaned up" test -e "$tmp/$signal-cleaned"
	check "and the settings are restored" is_restored
done

if command -v script >/dev/null; then
	check "it reports on a terminal that stops background writers" prints '1 passed' \
		timeout 300 script -qec "stty tostop; wirenic sweep -p gve $B/b0 -- true" /dev/null
else
	skip "it reports on a terminal that stops background writers" "no script(1)"
fi

check "with no DEV, new links in any namespace get the profile" prints 'rx-layout +paged' \
	wirenic sweep -v -p gve -- sh -c "ip -n $A link add c0 type wirenic && wirenic show $A/c0p"
check "and later ones do not" is_default d0
check "a sweep that reaches no link is not a pass" refuses 'created no wirenic link' wirenic sweep -- true
check "two such sweeps at once are refused" refuses 'wirenic: cannot choose the settings of new links' \
	wirenic sweep --only 'pad off' -- wirenic sweep -- true
# shellcheck disable=SC2016 # for the inner shell
refuses '' wirenic sweep -p gve -- sh -c 'kill -KILL $PPID'
check "a sweep that is killed leaves new links alone" is_default e0
check "a link that goes is reported" refuses 'd0 was deleted' wirenic sweep "$A/d0" -- ip -n "$A" link del d0
