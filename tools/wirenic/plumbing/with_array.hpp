// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <vector>

namespace wirenic {

// A command for SIOCETHTOOL that ends in an array.
template <typename T>
class WithArray {
public:
	WithArray(uint32_t command, size_t bytes) : memory_((sizeof(T) + bytes + 7) / 8)
	{
		get()->cmd = command;
	}

	T *get() { return reinterpret_cast<T *>(memory_.data()); }
	T *operator->() { return get(); }

private:
	std::vector<uint64_t> memory_;
};

} // namespace wirenic
