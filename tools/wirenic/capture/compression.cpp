// SPDX-License-Identifier: GPL-2.0
#include "compression.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <utility>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

// Without the time of day, the same input always gives the same file.
constexpr Compression gzip = {"gzip", ".gz", ARCHIVE_FILTER_GZIP, "!timestamp", gzip_decompressor,
			      950};
constexpr Compression zstd = {"zstd", ".zst", ARCHIVE_FILTER_ZSTD, "", zstd_decompressor, 8000};
// This size means blocks of 64 KB.
constexpr Compression lz4 = {"lz4",	     ".lz4",	       ARCHIVE_FILTER_LZ4,
			     "block-size=4", lz4_decompressor, 250};

} // namespace

const Compression *compression_of(Bytes start)
{
	constexpr uint32_t gzip_magic = 0x8b1f, zstd_magic = 0xfd2fb528, lz4_magic = 0x184d2204;
	// pzstd starts with a frame that is to be skipped.
	constexpr uint32_t skippable_magic = 0x184d2a50;

	if (start.size() < compression_magic_len)
		return nullptr;

	const auto magic = ByteOrder{.big = false}.get<uint32_t>(start.data());
	if (magic == zstd_magic || (magic & ~0xfU) == skippable_magic)
		return &zstd;
	if (magic == lz4_magic)
		return &lz4;
	return (magic & 0xffff) == gzip_magic ? &gzip : nullptr;
}

const Compression *compression_named(std::string_view path)
{
	for (const Compression *compression : {&gzip, &zstd, &lz4})
		if (path.ends_with(compression->suffix))
			return compression;
	return nullptr;
}

Compressor::Compressor(const Compression &compression)
	: archive_(archive_write_new(), archive_write_free)
{
	const std::unique_ptr<archive_entry, void (*)(archive_entry *)> entry(archive_entry_new(),
									      archive_entry_free);
	auto keep = [](archive *, void *ready, const void *data, size_t len) -> la_ssize_t {
		append(*static_cast<Buffer *>(ready), {static_cast<const uint8_t *>(data), len});
		return len;
	};

	archive_entry_set_filetype(entry.get(), AE_IFREG);
	check(archive_write_add_filter(archive_.get(), compression.filter));
	check(archive_write_set_format_raw(archive_.get()));
	check(archive_write_set_options(archive_.get(), compression.options));
	check(archive_write_set_bytes_per_block(archive_.get(), 0));
	check(archive_write_open(archive_.get(), &ready_, nullptr, keep, nullptr));
	check(archive_write_header(archive_.get(), entry.get()));
}

Buffer Compressor::add(Bytes bytes)
{
	check(archive_write_data(archive_.get(), bytes.data(), bytes.size()));
	return std::exchange(ready_, {});
}

Buffer Compressor::finish()
{
	check(archive_write_close(archive_.get()));
	return std::exchange(ready_, {});
}

uint64_t Compressor::most_after(size_t len) const
{
	// zstd keeps back the most: a block of 128 KB in each of three buffers.
	constexpr uint64_t most_kept_back = 512 << 10;
	const uint64_t added = archive_filter_bytes(archive_.get(), 0);
	const uint64_t to_come = std::min(added, most_kept_back) + len;

	// Bytes that do not compress grow a little, and there is a header and a trailer.
	return archive_filter_bytes(archive_.get(), -1) + to_come + to_come / 64 + 64;
}

void Compressor::check(ssize_t result) const
{
	if (result < ARCHIVE_WARN)
		throw Error(std::string("cannot compress: ") +
			    archive_error_string(archive_.get()));
}

} // namespace wirenic
