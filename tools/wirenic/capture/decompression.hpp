// SPDX-License-Identifier: GPL-2.0
// Each format is read by its own library, because the filters of libarchive 3.6 change or lose
// packets. They do not verify gzip's CRC, they put zeros for what a block of lz4 repeats from
// before the previous block, and they drop up to 128 KB of zstd that came before any damage.
#pragma once

#include <functional>

#include "bytes.hpp"

namespace wirenic {

// Drops from the front of each span what it has used, and throws at damage.
// Returns whether this reached a place where the file may end.
using Decompressor = std::function<bool(Bytes &in, std::span<uint8_t> &out)>;

Decompressor gzip_decompressor();
Decompressor zstd_decompressor();
Decompressor lz4_decompressor();

} // namespace wirenic
