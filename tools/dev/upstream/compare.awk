# SPDX-License-Identifier: GPL-2.0
#
# Reads veth's results and then wirenic's, as lines of VERDICT <tab> NAME, and prints TAP.

{
	if (!($2 in seen))
		names[++count] = $2
	seen[$2]
	verdict[FILENAME == ARGV[1] ? "veth" : "wirenic", $2] = $1
}

function verdict_on(kind, name) {
	return (kind, name) in verdict ? verdict[kind, name] : "missing"
}

# The tests of drivers must run, unless they are about a physical link or a NIC's processor.
function required(name) {
	return name ~ /^(ping|queues|stats): / && name !~ /(check_(pause|fec|fec_hist)|xdp_offload)$/
}

END {
	print "1.." count
	for (i = 1; i <= count; i++) {
		name = names[i]
		theirs = verdict_on("veth", name)
		ours = verdict_on("wirenic", name)
		passes["veth"] += theirs == "pass"
		passes["wirenic"] += ours == "pass"

		if (ours == "pass") {
			print "ok " i " " name (theirs == "pass" ? "" : " (veth: " theirs ")")
		} else if (theirs == "pass" || required(name)) {
			print "not ok " i " " name " (veth: " theirs ", wirenic: " ours ")"
			failures++
		} else {
			print "ok " i " " name " # SKIP veth: " theirs ", wirenic: " ours
		}
	}
	print "# of " count " cases, veth passes " passes["veth"] " and wirenic " passes["wirenic"]
	exit failures || !passes["wirenic"]
}
