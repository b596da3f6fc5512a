# SPDX-License-Identifier: GPL-2.0

# Any GoogleTest program links this, and -lgtest, to print TAP.
tap-main := gso/tests/tap_main.cpp

$(call objects,sanitized,$(tap-main)): | need-gtest
need-gtest:
	@tools/need g++ libgtest-dev

.PHONY: need-gtest
