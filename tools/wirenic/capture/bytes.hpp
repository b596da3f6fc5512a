// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace wirenic {

using Bytes = std::span<const uint8_t>;
using Buffer = std::vector<uint8_t>;

constexpr size_t megabyte = 1 << 20;

inline void append(Buffer &buffer, Bytes more)
{
	buffer.insert(buffer.end(), more.begin(), more.end());
}

// A capture file has the byte order of the machine that wrote it.
struct ByteOrder {
	bool big = std::endian::native == std::endian::big;

	template <typename T>
	T get(const uint8_t *from) const
	{
		uint64_t value = 0;

		for (size_t i = 0; i < sizeof(T); i++)
			value = value << 8 | from[big ? i : sizeof(T) - 1 - i];
		return value;
	}

	template <typename T>
	void set(uint8_t *to, T value) const
	{
		for (size_t i = 0; i < sizeof(T); i++)
			to[big ? sizeof(T) - 1 - i : i] = static_cast<uint64_t>(value) >> 8 * i;
	}

	template <typename T>
	void put(Buffer &buffer, T value) const
	{
		buffer.resize(buffer.size() + sizeof(T));
		set(&buffer[buffer.size() - sizeof(T)], value);
	}

	bool operator==(const ByteOrder &) const = default;
};

constexpr ByteOrder network_order{true};

} // namespace wirenic
