// SPDX-License-Identifier: GPL-2.0
#include "compression.hpp"

#include <archive.h>
#include <archive_entry.h>
#define ZLIB_CONST
#include <zlib.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

constexpr Compression gzip = {"gzip", ".gz", ARCHIVE_FILTER_GZIP, 950};
constexpr Compression zstd = {"zstd", ".zst", ARCHIVE_FILTER_ZSTD, 8000};
constexpr Compression lz4 = {"lz4", ".lz4", ARCHIVE_FILTER_LZ4, 250};

using Archive = std::unique_ptr<archive, int (*)(archive *)>;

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

// libarchive does not verify gzip's CRC, and we would go on to give the damaged packets right
// checksums. So this one format is read with zlib.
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

Buffer compressed(Bytes bytes, const Compression &compression)
{
	// No format grows its input by more than this.
	Buffer result(bytes.size() + bytes.size() / 64 + 1024);
	size_t len = 0;
	const Archive writer(archive_write_new(), archive_write_free);
	const std::unique_ptr<archive_entry, void (*)(archive_entry *)> entry(archive_entry_new(),
									      archive_entry_free);

	archive_entry_set_filetype(entry.get(), AE_IFREG);
	check(writer, archive_write_add_filter(writer.get(), compression.filter));
	check(writer, archive_write_set_format_raw(writer.get()));
	// Without the time of day, the same input always gives the same file.
	if (&compression == &gzip)
		check(writer, archive_write_set_options(writer.get(), "!timestamp"));
	check(writer, archive_write_open_memory(writer.get(), result.data(), result.size(), &len));
	check(writer, archive_write_header(writer.get(), entry.get()));
	check(writer, archive_write_data(writer.get(), bytes.data(), bytes.size()));
	check(writer, archive_write_close(writer.get()));
	result.resize(len);
	return result;
}

std::unique_ptr<Decompressor> Decompressor::make(const Compression &compression, Source source)
{
	if (&compression == &gzip)
		return std::make_unique<GzipDecompressor>(std::move(source));
	return std::make_unique<ArchiveDecompressor>(compression.filter, std::move(source));
}

} // namespace wirenic
