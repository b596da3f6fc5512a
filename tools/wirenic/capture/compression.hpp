// SPDX-License-Identifier: GPL-2.0
// gzip, zstd and lz4, by way of libarchive.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "bytes.hpp"

struct archive;

namespace wirenic {

using Archive = std::unique_ptr<archive, int (*)(archive *)>;

struct Compression {
	const char *name;
	std::string_view suffix;
	// libarchive's number for it, and its options for writing.
	int filter;
	const char *options;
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
	Buffer ready_;
	Archive archive_;
};

class Decompressor {
public:
	// Gives the next bytes of the file, or none at its end. They last until its next call.
	using Source = std::function<Bytes()>;

	static std::unique_ptr<Decompressor> make(const Compression &compression, Source source);
	virtual ~Decompressor() = default;

	// Like a Source, but of decompressed bytes. Throws at damage.
	virtual Bytes next() = 0;
	// How many bytes of the file those came from.
	virtual uint64_t consumed() const = 0;
};

} // namespace wirenic
