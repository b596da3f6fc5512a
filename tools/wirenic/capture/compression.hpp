// SPDX-License-Identifier: GPL-2.0
// The three kinds of compressed file, and writing them with libarchive.
#pragma once

#include <memory>
#include <string_view>

#include "decompression.hpp"

struct archive;

namespace wirenic {

struct Compression {
	const char *name;
	std::string_view suffix;
	// libarchive's number for it, and its options for writing.
	int filter;
	const char *options;
	Decompressor (*decompressor)();
	// Near the most that the format can do. The payload of a real capture may be all zeros,
	// but its times and headers keep it below this.
	uint32_t absurd_ratio;
};

constexpr size_t compression_magic_len = 4;

// Each returns null for none.
const Compression *compression_of(Bytes start);
const Compression *compression_named(std::string_view path);

// Makes one gzip member or one frame, since Wireshark 4.0 misreads a second frame of lz4.
class Compressor {
public:
	explicit Compressor(const Compression &compression);

	// Each returns the bytes that are ready, and may keep some back until the end.
	Buffer add(Bytes bytes);
	Buffer finish();
	// The most that the file could come to, if it were finished after `len` more bytes.
	uint64_t most_after(size_t len) const;

private:
	void check(ssize_t result) const;

	Buffer ready_;
	std::unique_ptr<archive, int (*)(archive *)> archive_;
};

} // namespace wirenic
