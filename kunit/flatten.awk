# SPDX-License-Identifier: GPL-2.0
#
# Makes flat TAP of the kernel's log, from where it says "MARKER starts". KUnit nests suites, cases
# and parameters. A failed case gets its log as comments, and a skipped parameter a line of its own.

function result(line) {
	print line
	log_lines = ""
	cases++
}

# A result that no suite has planned
function extra(line) {
	result(line)
	planned++
}

function without_number(line) {
	sub(/ +$/, "", line)
	sub(/^ *(not )?ok [0-9]+ /, "", line)
	return line
}

# KUnit passes a case if any parameter passed. If none did, only they say why they skipped.
function case_passed(name, line,    i) {
	if (line !~ /# SKIP/) {
		for (i = 1; i <= skips; i++)
			extra("ok " suite "." name "." skipped[i])
	} else if (skips) {
		line = name " " substr(skipped[1], index(skipped[1], "# SKIP"))
	}
	result("ok " suite "." line)
}

index($0, marker " starts") { started = 1; before = cases; suites = 0; next }
index($0, marker " ends") && cases == before { extra("not ok no case matches " $NF) }
index($0, marker " ends") && suites > 0 { extra("not ok all suites end") }
index($0, marker) || !started { next }

{ stamp = substr($0, 2) + 0; sub(/^\[[ 0-9.]+\] /, "") }

/^1\.\.[0-9]+$/ { suites = substr($0, 4) + 0 }
/^    1\.\.[0-9]+$/ { planned += substr($1, 4) }
/^    # Subtest: / { suite = $3; since = stamp; failed = 0; log_lines = ""; next }
/^        ok [0-9]+ .*# SKIP/ { skipped[++skips] = without_number($0) }
/^    ok [0-9]+ / { case_passed($3, without_number($0)); skips = 0; next }
/^    not ok [0-9]+ / {
	result(log_lines "not ok " suite "." without_number($0))
	failed = 1
	skips = 0
	next
}
/^not ok [0-9]+ / && !failed { extra(log_lines "not ok " $4) }
/^(not )?ok [0-9]+ / { suites--; printf "# %s took %.1f s\n", suite, stamp - since }
!/^ *(ok [0-9]|KTAP|1\.\.|# (module|Subtest))/ { log_lines = log_lines "# " $0 "\n" }

END { print "1.." planned + 0 }
