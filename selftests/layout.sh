#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Buffer shapes: what the stack is handed under each rx-layout, and that the bytes survive it.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# shape LAYOUT HEADERS: stores in "shape" what a full-sized frame's skb must look like.
shape() {
	local headers=("stack.head_min == $2" "stack.head_max == $2")

	case $1 in
	linear) shape=('stack.head_min == stack.len_min' 'stack.frags_max + stack.members_max == 0') ;;
	split) shape=("${headers[@]}" 'stack.frags_min >= 1' 'stack.members_max == 0') ;;
	paged) shape=('stack.head_max == 14' 'stack.frags_min >= 1' 'stack.members_max == 0') ;;
	fraglist) shape=("${headers[@]}" 'stack.frags_max == 0' 'stack.members_min >= 2'
		'stack.piece_min == 512' 'stack.piece_max == 512') ;;
	mbuf) shape=('stack.frags_max == 0' 'stack.head_max <= 2048' 'stack.piece_max <= 2048'
		'stack.len_max <= 2048 || stack.members_max >= 2') ;;
	streams) shape=("${headers[@]}" 'stack.frags_max == 0' 'stack.members_min >= 1'
		'stack.piece_min > 512' 'stack.piece_max <= 4096') ;;
	random) shape=('stack.head_min < stack.head_max' 'stack.frags_max + stack.members_max > 0') ;;
	esac
}

# carries NAME ACTION FAMILY [KEY=VALUE...]: with the conditions in "shape".
carries() {
	traffic "${@:2}" stack="$B/b0" least=1200
	expect "$1" "${CLEAN[@]}" "${shape[@]}" 'stack.skbs > 0' 'stack.missed == 0' \
		'stack.csum_right == stack.skbs'
}

# every_protocol TITLE LAYOUT MTU
every_protocol() {
	local family ip frames=6

	# Two in five random heads are the shortest, so a few frames may well be all alike.
	[[ $2 != random ]] || frames=30
	for family in 4 6; do
		ip=$((14 + (family == 4 ? 20 : 40)))
		shape "$2" $((ip + 32))
		carries "$1: TCP over IPv$family" tcp $family bytes=$((frames * 10000))
		shape "$2" $((ip + 8))
		carries "$1: UDP over IPv$family" udp $family size=$(($3 - 101)) count=$frames segments=3
		carries "$1: ICMP over IPv$family" ping $family size=$(($3 - 99)) count=$frames
	done
}

refinements() {
	configure b0 rx-layout paged rx-head 37 rx-chunk 301
	shape=('stack.head_max == 37' 'stack.piece_max == 301' 'stack.frags_min == 5')
	carries "rx-head and rx-chunk size page frags" udp 4
	configure b0 rx-layout fraglist rx-head 15 rx-chunk 33
	shape=('stack.head_max == 15' 'stack.piece_max == 33' 'stack.members_min == 44')
	carries "rx-head and rx-chunk size frag_list members" udp 4

	for align in 0 1 2 16 63; do
		configure b0 rx-layout linear rx-head 0 rx-chunk 0 rx-align $align
		shape=("stack.align_min == $align" "stack.align_max == $align")
		carries "rx-align $align" tcp 4 bytes=10000
	done
}

# shapes_from SEED: stores a digest of the shapes of 20 frames in REPLY.
shapes_from() {
	configure b0 rx-layout random seed "$1"
	traffic udp 4 stack="$B/b0"
	value stack.shapes || REPLY=0
}

seeds() {
	local first

	shapes_from 7
	first=$REPLY
	shapes_from 8
	expect "another seed gives other shapes" intact "stack.shapes != $first"
	shapes_from 7
	expect "the same seed gives the same shapes" intact "stack.shapes == $first"
}

make_pair
load_bpf probe
for mtu in 1500 9000; do
	set_mtu $mtu
	for layout in linear split paged fraglist mbuf streams random; do
		configure a0 rx-layout $layout
		configure b0 rx-layout $layout
		every_protocol "$layout at MTU $mtu" $layout $mtu
	done
done
refinements
seeds
