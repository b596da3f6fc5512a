// SPDX-License-Identifier: GPL-2.0
#include "gso/tests/bytes.hpp"

#include <algorithm>

#include <arpa/inet.h>

namespace naive {

uint16_t get16(View bytes, size_t at)
{
	return bytes[at] << 8 | bytes[at + 1];
}

uint32_t get32(View bytes, size_t at)
{
	return uint32_t{get16(bytes, at)} << 16 | get16(bytes, at + 2);
}

void set16(Bytes &bytes, size_t at, uint32_t value)
{
	bytes.at(at) = value >> 8;
	bytes.at(at + 1) = value;
}

void set32(Bytes &bytes, size_t at, uint32_t value)
{
	set16(bytes, at, value >> 16);
	set16(bytes, at + 2, value);
}

void put16(Bytes &bytes, uint32_t value)
{
	bytes.push_back(value >> 8);
	bytes.push_back(value);
}

void put32(Bytes &bytes, uint32_t value)
{
	put16(bytes, value >> 16);
	put16(bytes, value);
}

void append(Bytes &bytes, View more)
{
	bytes.insert(bytes.end(), more.begin(), more.end());
}

Bytes slice(View bytes, size_t from, size_t len)
{
	const View part = bytes.subspan(from, std::min(len, bytes.size() - from));

	return {part.begin(), part.end()};
}

Bytes noise(size_t len, uint32_t seed)
{
	Bytes bytes(len);

	for (uint8_t &byte : bytes) {
		seed = seed * 1664525 + 1013904223;
		byte = seed >> 24;
	}
	return bytes;
}

uint16_t fold(uint64_t total)
{
	while (total > 0xffff)
		total = (total & 0xffff) + (total >> 16);
	return total;
}

uint16_t sum(View bytes, size_t from, uint64_t start)
{
	for (size_t i = from; i < bytes.size(); i++)
		start += (i - from) % 2 ? bytes[i] : bytes[i] << 8;
	return fold(start);
}

uint16_t memory_order(uint32_t value)
{
	return htons(value);
}

bool same_sum(uint32_t a, uint32_t b)
{
	return a <= 0xffff && b <= 0xffff && a % 0xffff == b % 0xffff;
}

uint16_t frame_sum(View frame)
{
	return memory_order(sum(frame, 14));
}

static uint32_t reflected_crc(View bytes, uint32_t polynomial)
{
	uint32_t crc = ~0U;

	for (const uint8_t byte : bytes) {
		crc ^= byte;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? polynomial : 0);
	}
	return ~crc;
}

uint32_t crc32c(View bytes)
{
	return reflected_crc(bytes, 0x82f63b78);
}

uint32_t crc32(View bytes)
{
	return reflected_crc(bytes, 0xedb88320);
}

void finish_checksum(Bytes &bytes, size_t start, size_t field)
{
	const uint16_t check = ~sum(bytes, start);

	set16(bytes, field, check ? check : 0xffff);
}

void finish_crc(Bytes &bytes, size_t start, size_t field)
{
	set32(bytes, field, __builtin_bswap32(crc32c(View(bytes).subspan(start))));
}

uint32_t toeplitz(View key, View input)
{
	const auto bit = [](View bytes, size_t n) { return bytes[n / 8] >> (7 - n % 8) & 1; };
	uint32_t window = get32(key, 0), hash = 0;

	for (size_t n = 0; n < input.size() * 8; n++) {
		if (bit(input, n))
			hash ^= window;
		window = window << 1 | bit(key, n + 32);
	}
	return hash;
}

} // namespace naive
