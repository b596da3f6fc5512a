// SPDX-License-Identifier: GPL-2.0
#include "compression.hpp"

#include <archive.h>
#include <archive_entry.h>
#define ZLIB_CONST
#include <zlib.h>

#include <utility>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

// Without the time of day, the same input always gives the same file.
constexpr Compression gzip = {"gzip", ".gz", ARCHIVE_FILTER_GZIP, "!timestamp", 950};
constexpr Compression zstd = {"zstd", ".zst", ARCHIVE_FILTER_ZSTD, "", 8000};
// This size means blocks of 64 KB.
constexpr Compression lz4 = {"lz4", ".lz4", ARCHIVE_FILTER_LZ4, "block-size=4", 250};

void check(const Archive &handle, la_ssize_t result)
{
	if (result < ARCHIVE_WARN)
		throw Error(archive_error_string(handle.get()) ?: "it is truncated or damaged");
}

class ArchiveDecompressor : public Decompressor {
public:
	ArchiveDecompressor(int filter, Source source) : source_(std::move(source))
	{
		archive_entry *entry = nullptr;

		// Left to choose, libarchive would unpack a bomb within a bomb out of our sight.
		check(archive_, archive_read_append_filter(archive_.get(), filter));
		check(archive_, archive_read_support_format_raw(archive_.get()));
		check(archive_, archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
		check(archive_, archive_read_next_header(archive_.get(), &entry));
	}

	Bytes next() override
	{
		const void *data = nullptr;
		size_t len = 0;
		la_int64_t offset = 0;
		const int result = archive_read_data_block(archive_.get(), &data, &len, &offset);

		if (failure_)
			std::rethrow_exception(failure_);
		check(archive_, result);
		// libarchive takes anything that is no frame of lz4 for the end of the file.
		if (result == ARCHIVE_EOF && (consumed() < supplied_ || !source_().empty()))
			throw Error("other data follows its end");
		return {static_cast<const uint8_t *>(data), len};
	}

	uint64_t consumed() const override { return archive_filter_bytes(archive_.get(), -1); }

private:
	// An exception must not pass through libarchive, which is C.
	static la_ssize_t supply(archive * /*handle*/, void *context, const void **data)
	{
		auto &self = *static_cast<ArchiveDecompressor *>(context);

		try {
			const Bytes bytes = self.source_();

			*data = bytes.data();
			self.supplied_ += bytes.size();
			return std::ssize(bytes);
		} catch (...) {
			self.failure_ = std::current_exception();
			return ARCHIVE_FATAL;
		}
	}

	Source source_;
	uint64_t supplied_ = 0;
	std::exception_ptr failure_;
	Archive archive_{archive_read_new(), archive_read_free};
};

// libarchive does not verify gzip's CRC, so we would give damaged packets right checksums without
// a word. This one format is therefore read with zlib.
class GzipDecompressor : public Decompressor {
public:
	explicit GzipDecompressor(Source source) : source_(std::move(source))
	{
		constexpr int with_gzip_header = 16;

		if (inflateInit2(&stream_, MAX_WBITS + with_gzip_header))
			throw std::bad_alloc();
	}
	~GzipDecompressor() override { inflateEnd(&stream_); }

	Bytes next() override
	{
		// zlib keeps an error, so the bytes before the damage can be returned first.
		for (;;) {
			// Like gzip, allow zeros after a member: tapes and dd pad with them.
			for (; !stream_.total_in && stream_.avail_in && !*stream_.next_in;
			     stream_.avail_in--)
				stream_.next_in++;
			stream_.next_out = out_.data();
			stream_.avail_out = out_.size();

			const int status = inflate(&stream_, Z_NO_FLUSH);
			if (status == Z_STREAM_END)
				inflateReset(&stream_);
			if (stream_.avail_out < out_.size())
				return Bytes(out_).first(out_.size() - stream_.avail_out);
			if (status < 0 && status != Z_BUF_ERROR)
				throw Error(stream_.msg ?: zError(status));
			if (!stream_.avail_in && !refill())
				return {};
		}
	}

	uint64_t consumed() const override { return supplied_ - stream_.avail_in; }

private:
	bool refill()
	{
		const Bytes bytes = source_();

		if (bytes.empty() && stream_.total_in)
			throw Error("it is truncated");
		stream_.next_in = bytes.data();
		stream_.avail_in = bytes.size();
		supplied_ += bytes.size();
		return !bytes.empty();
	}

	Source source_;
	uint64_t supplied_ = 0;
	z_stream stream_{};
	Buffer out_ = Buffer(64 << 10);
};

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
	check(archive_, archive_write_add_filter(archive_.get(), compression.filter));
	check(archive_, archive_write_set_format_raw(archive_.get()));
	check(archive_, archive_write_set_options(archive_.get(), compression.options));
	check(archive_, archive_write_set_bytes_per_block(archive_.get(), 0));
	check(archive_, archive_write_open(archive_.get(), &ready_, nullptr, keep, nullptr));
	check(archive_, archive_write_header(archive_.get(), entry.get()));
}

Buffer Compressor::add(Bytes bytes)
{
	check(archive_, archive_write_data(archive_.get(), bytes.data(), bytes.size()));
	return std::exchange(ready_, {});
}

Buffer Compressor::finish()
{
	check(archive_, archive_write_close(archive_.get()));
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

std::unique_ptr<Decompressor> Decompressor::make(const Compression &compression, Source source)
{
	if (&compression == &gzip)
		return std::make_unique<GzipDecompressor>(std::move(source));
	return std::make_unique<ArchiveDecompressor>(compression.filter, std::move(source));
}

} // namespace wirenic
