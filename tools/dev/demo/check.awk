# SPDX-License-Identifier: GPL-2.0
#
# Reads the demo's output and prints TAP. The throughput only has to be there.

function report(passed, name) {
	print (passed ? "ok " : "not ok ") ++count " demo: " name
	failures += !passed
}

{ print "# " $0 }

/^(veth|wirenic)/ && $(NF - 3) > 0 && $NF > 0 {
	link = $1 == "veth," ? "veth without offloads" : $1
	faults[link] = ($(NF - 2) > 0) + ($(NF - 1) > 0)
}

END {
	report("veth" in faults && faults["veth"] == 2, "veth delivers large, unfinished packets")
	report("veth without offloads" in faults && !faults["veth without offloads"],
	       "veth without offloads delivers finished frames")
	report("wirenic" in faults && !faults["wirenic"], "wirenic delivers finished frames")
	print "1.." count
	exit failures > 0
}
