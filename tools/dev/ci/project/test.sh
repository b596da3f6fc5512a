#!/bin/sh -e
# SPDX-License-Identifier: GPL-2.0
#
# The test that the examples name. It is quick, and fails if its link pads with garbage.
ip link add t0 type veth
trap 'ip link del t0' EXIT
settings=$(wirenic show t0 --json) || true
[ "${settings#*\"garbage\"}" = "$settings" ]
