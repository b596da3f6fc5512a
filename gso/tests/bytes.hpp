// SPDX-License-Identifier: GPL-2.0
// Bytes and their checksums, by the book. Nothing here uses the engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace naive {

using Bytes = std::vector<uint8_t>;
using View = std::span<const uint8_t>;

// Fields are big-endian.
uint16_t get16(View bytes, size_t at);
uint32_t get32(View bytes, size_t at);
void set16(Bytes &bytes, size_t at, uint32_t value);
void set32(Bytes &bytes, size_t at, uint32_t value);
void put16(Bytes &bytes, uint32_t value);
void put32(Bytes &bytes, uint32_t value);

void append(Bytes &bytes, View more);
Bytes slice(View bytes, size_t from, size_t len = SIZE_MAX);
Bytes noise(size_t len, uint32_t seed = 1);

// The uninverted Internet checksum, as the value of a big-endian field.
uint16_t sum(View bytes, size_t from = 0, uint64_t start = 0);
uint16_t fold(uint64_t total);
// Converts between such a value and the engine's form of it, either way.
uint16_t memory_order(uint32_t value);
// 0x0000 and 0xffff are the same sum.
bool same_sum(uint32_t a, uint32_t b);
// What the engine calls a frame's sum.
uint16_t frame_sum(View frame);

uint32_t crc32c(View bytes);
uint32_t crc32(View bytes);

// Each covers the bytes from @start on, with what @field holds. A zero checksum becomes 0xffff.
void finish_checksum(Bytes &bytes, size_t start, size_t field);
void finish_crc(Bytes &bytes, size_t start, size_t field);

uint32_t toeplitz(View key, View input);

} // namespace naive
