# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # the variables are named by input()
#
# Takes the inputs from WIRENIC_CI_NAME and its like. A mistake is refused here, before minutes
# go on building.

# input NAME DEFAULT [PATTERN WANTED]: sets the variable of that name.
input() {
	local variable=${1//-/_} source

	source=WIRENIC_CI_${variable^^}
	printf -v "$variable" %s "${!source:-$2}"
	[[ -z ${3-} || -z ${!variable} || ${!variable} =~ ^($3)$ ]] ||
		die "the input $1 must be $4, not ${!variable@Q}"
	remember "$variable"
}

# A shard's results must be told from the other shards', and from those of other sweeps.
read_names() {
	local number='[1-9][0-9]{0,3}'

	input name wirenic '[A-Za-z0-9][A-Za-z0-9._-]{0,63}' 'up to 64 letters, digits, dots, dashes and underscores'
	input shard '' "$number/$number" 'I/N, such as 1/4'
	[[ -z $shard ]] || ((${shard%/*} <= ${shard#*/})) || die "there is no shard $shard: I counts from 1 to N"
	label=$name${shard:+-shard-${shard%/*}}
	results=$PWD/wirenic-results/$label
	remember label results
}

read_inputs() {
	local switch=('true|false' 'true or false')

	read_names
	input merge false "${switch[@]}"
	input command ''
	input working-directory .
	input profiles ''
	input quick false "${switch[@]}"
	input as-veth true "${switch[@]}"
	input repeat '' '[1-9][0-9]?|100' 'a number from 1 to 100'
	input timeout '' '[1-9][0-9]{0,8}' 'a number of seconds'
	input where auto 'auto|runner|guest' 'auto, runner or guest'
	input jobs '' '[1-9][0-9]?' 'a number from 1 to 99'
	input kernel ''
	input vm-options ''
	input upload true "${switch[@]}"

	if [[ $merge == true ]]; then
		[[ -z $command$shard ]] || die "merge runs no test, so it excludes the inputs command and shard"
		return
	fi
	[[ $command == *[![:space:]]* ]] || die "the input command is empty: give the test to sweep"
	[[ -d $working_directory ]] || die "the input working-directory names no directory: ${working_directory@Q}"
	[[ $quick == false || -z $profiles ]] || die "the inputs quick and profiles exclude each other"
	[[ ! " $vm_options " =~ [[:space:]]--(kernel|module|no-load)[[:space:]=] ]] ||
		die "vm-options cannot have --${BASH_REMATCH[1]}: the module is built for the input kernel"
	[[ $where != runner || -z $kernel$vm_options && ${jobs:-1} == 1 ]] ||
		die "kernel, vm-options and more than one job are for guests, so they exclude 'where: runner'"
}
