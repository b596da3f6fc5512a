// SPDX-License-Identifier: GPL-2.0
// Copy-and-sum beside the C library's memcpy(), at the alignments that the driver meets.
#include <err.h>

#include <cstring>
#include <numeric>
#include <vector>

#include "gso/gso.h"
#include "timing.hpp"

namespace {

constexpr size_t mss = 1448, buffer_size = 2048, payload_offset = 132;

// @slots is a power of two, to keep a division out of the timing.
void compare_over(const char *cache, size_t slots, const char *target)
{
	const gso_isa isa = gso_isa_best();
	std::vector<uint8_t> source(slots * mss), pool((slots + 1) * buffer_size);
	uint8_t *buffers = pool.data() + -reinterpret_cast<uintptr_t>(pool.data()) % buffer_size;
	const auto from = [&](size_t i) { return source.data() + (i & (slots - 1)) * mss; };
	const auto to = [&](size_t i) {
		return buffers + (i & (slots - 1)) * buffer_size + payload_offset;
	};
	// The compiler must not know the length, or it would not call the library.
	const volatile size_t len = mss;

	std::iota(source.begin(), source.end(), 1);
	if (gso_copy_sum(isa, to(1), from(1), mss) != gso_sum(GSO_ISA_PORTABLE, from(1), mss) ||
	    std::memcmp(to(1), from(1), mss) != 0)
		errx(1, "copy-and-sum is wrong");

	compare(
		std::string("Copy-and-sum of 1,448 bytes, ") + cache, "memcpy()", "ns", target,
		100000, 1, [&](size_t i) { gso_copy_sum(isa, to(i), from(i), len); },
		[&](size_t i) { std::memcpy(to(i), from(i), len); });
}

} // namespace

int main()
{
	compare_over("hot", 8, "0.8");
	compare_over("cold", cold_bytes / buffer_size, "");
}
