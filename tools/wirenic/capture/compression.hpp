// SPDX-License-Identifier: GPL-2.0
// gzip, zstd and lz4 behind one interface.
#pragma once

#include <memory>
#include <string_view>

#include "bytes.hpp"

namespace wirenic {

class Unpacker {
public:
	virtual ~Unpacker() = default;
	// Drops from the front of each span what it has used, and throws at damage.
	// Returns whether this reached a place where the file may end.
	virtual bool unpack(Bytes &in, std::span<uint8_t> &out) = 0;
};

class Packer {
public:
	virtual ~Packer() = default;
	// Takes all of `in`, and appends to `out` what is ready.
	virtual void pack(Bytes in, bool last, Buffer &out) = 0;
};

struct Compression {
	std::string_view name;
	std::string_view suffix;
	// Near the most that the format can do. The payload of a real capture may be all zeros,
	// but its times and headers keep it below this.
	uint32_t absurd_ratio;
	std::unique_ptr<Unpacker> (*unpacker)();
	std::unique_ptr<Packer> (*packer)();
};

constexpr size_t compression_magic_len = 4;

// Each returns null for none.
const Compression *compression_of(Bytes start);
const Compression *compression_named(std::string_view path);

} // namespace wirenic
