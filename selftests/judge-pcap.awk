# SPDX-License-Identifier: GPL-2.0
#
# Judges the fields that judge-pcap asks of tshark. The first line names them, and each other line
# is a frame. A field has one value for each layer that has it, from the outermost on.

BEGIN {
	# The values of a checksum's status
	BAD = 0; GOOD = 1; ABSENT = 3; ILLEGAL = 4

	for (i = split(excuses, list, " "); i; i--)
		uses[list[i]] = 0
}

function field(name) {
	return $column[name]
}

function next_value(name,    values) {
	split(field(name), values, ",")
	return values[++taken[name]] ""
}

function complain(what) {
	if (faults++ < 10)
		print "frame " frames " (" field("frame.protocols") "): " what
}

# tshark prints Geneve's in hexadecimal.
function tunnel_id(kind,    text, id, i) {
	text = next_value(kind ".vni")
	if (text !~ /^0x/)
		return text
	for (i = 3; i <= length(text); i++)
		id = 16 * id + index("123456789abcdef", substr(text, i, 1))
	return id
}

function is_excused(excuse) {
	return excuse in uses && ++uses[excuse]
}

# Returns whether it is good. "tunnel" is the kind and the ID of the one that follows, if any.
function verify(layer, tunnel,    status) {
	status = next_value(layer (layer == "fcoe" ? ".crc.status" : ".checksum.status"))
	if (status == GOOD)
		return 1
	if (layer == "tcp" && field("tcp.checksum.ffff") != "") {
		if (is_excused("tcp-ffff"))
			return 1
		complain("tcp checksum 0xffff for zero")
	} else if (status == BAD || status == ILLEGAL) {
		complain("bad " layer " checksum")
	} else if (status != ABSENT) {
		complain("unverified " layer " checksum")
	} else if (!is_excused("zero-udp=" tunnel)) {
		complain("no " layer " checksum" (tunnel ? " in " tunnel : ""))
	}
	return 0
}

# Returns whether the innermost packet was read as far as its checksum. What tshark makes of a
# transport's payload is a guess from ports that are random, so the walk ends there.
function walk_layers(    layers, count, i, layer, inside) {
	count = split(field("frame.protocols"), layers, ":")
	for (i = 1; i <= count; i++) {
		layer = layers[i]
		inside = layers[i + 1]
		if (layer == "udp" && inside ~ /^(vxlan|geneve)$/) {
			verify(layer, inside ":" tunnel_id(inside))
		} else if (layer ~ /^(tcp|udp|sctp|igmp|fcoe)$/) {
			good += verify(layer)
			return 1
		} else if (layer ~ /^icmp(v6)?$/) {
			good += verify(layer)
			# An error goes on with the packet that it quotes.
			if (inside !~ /^ip(v6)?$/)
				return 1
		} else if (layer == "ip" || layer == "gre" && next_value("gre.flags.checksum") ~ /1|True/) {
			verify(layer)
		} else if (layer == "arp") {
			return 1
		}
	}
	return 0
}

NR == 1 {
	for (i = 1; i <= NF; i++)
		column[$i] = i
	next
}

{
	frames++
	split("", taken)
	tags = split(field("vlan.id"), ids, ",") + split(field("ieee8021ad.id"), ids, ",")
	if (field("frame.len") > mtu + 14 + 4 * tags)
		complain(field("frame.len") " bytes")
	if (!walk_layers() && field("ip.reassembled_in") field("ipv6.reassembled.in") == "")
		complain("tshark finds no transport, or not all of the fragments")
}

END {
	for (excuse in uses)
		if (!uses[excuse] && excuse != "tcp-ffff") {
			print "no frame needs the excuse " excuse
			faults++
		}
	print frames + 0 " frames, " good + 0 " good transport checksums, " faults + 0 " faults"
	exit faults || !good
}
