// SPDX-License-Identifier: GPL-2.0
// What a fuzz target defines. build.mk says how to register one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace fuzz {

// The first corpus: well-formed inputs, the same on every run.
std::vector<std::vector<uint8_t>> seeds();
void run(std::span<const uint8_t> input);

[[noreturn]] void fail(const char *file, int line, const char *property);

} // namespace fuzz

#define FUZZ_CHECK(property) ((property) ? void() : fuzz::fail(__FILE__, __LINE__, #property))
