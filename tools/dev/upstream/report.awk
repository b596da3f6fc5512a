# SPDX-License-Identifier: GPL-2.0
#
# Reads excuses.table, and the results of the given tests and devices in the directory "out".
# Prints TAP for wirenic's cases, and then a table of passes.

!/^#/ {
	excuses[$1] = $2
}

function read_results(test, device,    file, status, field, line) {
	file = out "/" test "." device ".results"
	while ((status = getline line <file) > 0) {
		split(line, field, "\t")
		verdict[test, device, field[2]] = field[1]
		remark[test, device, field[2]] = field[3]
		passes[test, device] += field[1] == "pass"
		if (field[2] == "exit status" && device != "wirenic" || (test, field[2]) in listed)
			continue
		listed[test, field[2]]
		name[test, ++cases[test]] = field[2]
	}
	ran[test, device] = !status
	close(file)
}

function verdict_on(test, device, item) {
	return (test, device, item) in verdict ? verdict[test, device, item] : "missing"
}

function excuse(test, item,    pattern) {
	for (pattern in excuses)
		if (test ": " item " # " remark[test, "wirenic", item] ~ pattern)
			return excuses[pattern]
	# The tests in selftests/net are not written for drivers, and may skip as they do on veth.
	if (test ~ /^udpgro/ && verdict_on(test, "wirenic", item) == "skip" &&
	    verdict_on(test, "veth", item) != "pass")
		return "the test skipped it"
}

function judge(test, item,    ours, reason) {
	ours = verdict_on(test, "wirenic", item)
	if (ours == "pass") {
		print "ok " ++number " " test ": " item
	} else if (reason = excuse(test, item)) {
		print "ok " ++number " " test ": " item " # SKIP " reason
	} else {
		print "not ok " ++number " " test ": " item " (" ours ") " remark[test, "wirenic", item]
		failures++
	}
}

function print_table(    t, d, row, rule) {
	row = "# | test | cases |"
	rule = "# |---|--:|"
	for (d = 1; d in device_list; d++) {
		row = row " " device_list[d] " |"
		rule = rule "--:|"
	}
	print row "\n" rule
	for (t = 1; t in test_list; t++) {
		row = "# | `" test_list[t] "` | " cases[test_list[t]] + 0 " |"
		for (d = 1; d in device_list; d++)
			row = row " " (ran[test_list[t], device_list[d]] ? passes[test_list[t], device_list[d]] + 0 : "") " |"
		print row
	}
}

END {
	split(tests, test_list, " ")
	split(devices, device_list, " ")
	for (t = 1; t in test_list; t++) {
		test = test_list[t]
		for (d = 1; d in device_list; d++)
			read_results(test, device_list[d])
		if (devices !~ /wirenic/)
			continue
		if (!cases[test])
			judge(test, "any case")
		for (c = 1; c <= cases[test]; c++)
			judge(test, name[test, c])
	}
	print "1.." number + 0
	print_table()
	exit failures > 0
}
