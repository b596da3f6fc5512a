// SPDX-License-Identifier: GPL-2.0
// What the native benchmarks share. Their output is that of lib.sh.
#pragma once

#include <chrono>
#include <cstdio>
#include <string>

// Several times any last-level cache
constexpr size_t cold_bytes = size_t{512} << 20;

// Each side is called with a number that counts up, and does @items of work.
template <class Ours, class Peer>
void compare(const std::string &title, const char *peer_name, const char *unit, const char *target,
	     size_t calls, size_t items, Ours ours, Peer peer)
{
	constexpr int rounds = 21;
	size_t next = 0;
	const auto sample = [&](const char *side, auto &work) {
		const auto start = std::chrono::steady_clock::now();

		for (size_t i = 0; i < calls; i++)
			work(next++);
		const std::chrono::duration<double, std::nano> time =
			std::chrono::steady_clock::now() - start;
		std::printf("%s %.2f\n", side, time.count() / static_cast<double>(calls * items));
	};

	std::printf("row\tNative\t%s\t%s\t%s\t%s\n", title.c_str(), peer_name, unit, target);
	for (int round = 0; round < rounds; round++) {
		sample("ours", ours);
		sample("peer", peer);
	}
}
