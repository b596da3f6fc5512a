# SPDX-License-Identifier: GPL-2.0

survey-tools: selftest-tools
	@tools/need iptables ipvsadm jq libteam-utils nftables wireguard-tools

# PATHS="gre* tc" chooses paths and families, and GUESTS=1 how many guests run at once.
survey: survey-tools ## send traffic through the kernel's packet paths under "wirenic check"; resumes
	@WIRENIC_USERS=$$(selftests/users/unpack) \
		selftests/survey/run-all $(KERNEL:%=--kernel %) $(GUESTS:%=--guests %) $(PATHS:%='%')

test-survey: selftest-tools
	@tools/need iptables jq nftables
	@selftests/survey/run-all --kernel 6.12 --short

test-tooling: test-survey-judge

test-survey-judge:
	@tools/need jq
	@selftests/survey/test-judge

.PHONY: survey survey-tools test-survey test-survey-judge
