# SPDX-License-Identifier: GPL-2.0
# The engine's sources and flags, for the module and for native builds alike.

gso-vector-x86_64 := sum_avx2 sum_avx512
gso-vector-aarch64 := sum_neon
gso-units := crc32c cut flow flow_hash fragment headers inspect isa merge merge_key merged \
	plan rss rules segment sum time_class too_big traffic verify whole

gso-flags := -std=c++20 -ffreestanding -fno-exceptions -fno-rtti -fno-threadsafe-statics
gso-flags-sum_avx2 := -msse -msse2 -msse4.2 -mcrc32 -mavx -mavx2
gso-flags-sum_avx512 := $(gso-flags-sum_avx2) -mavx512f -mavx512bw -mbmi2
