# SPDX-License-Identifier: GPL-2.0
# What the tests share with the fuzz targets and the stress tests.

packet-builder := $(addprefix gso/tests/,bytes.cpp packet.cpp reference.cpp)
engine-harness := $(packet-builder) gso/tests/harness.cpp gso/tests/skb.cpp
