// SPDX-License-Identifier: GPL-2.0
#include "compression.hpp"

#include "libraries.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

constexpr size_t packing_room = 64 << 10;
constexpr int gzip_window = MAX_WBITS + 16; // the 16 asks for gzip's header

// Appends what `fill` writes, given room for `most` bytes.
template <typename Fill>
void extend(Buffer &out, size_t most, Fill fill)
{
	size_t before = out.size();

	out.resize(before + most);
	out.resize(before + fill(&out[before], most));
}

class GzipUnpacker : public Unpacker {
public:
	GzipUnpacker()
	{
		if (zlib_.inflateInit2_(&stream_, gzip_window, ZLIB_VERSION, sizeof(stream_)))
			throw std::bad_alloc();
	}
	~GzipUnpacker() override { zlib_.inflateEnd(&stream_); }

	bool unpack(Bytes &in, std::span<uint8_t> &out) override
	{
		// Like gzip, allow zeros after a member: tapes and dd pad with them.
		if (!stream_.total_in && !in.empty() && !in[0]) {
			in = in.subspan(1);
			return true;
		}
		stream_.next_in = in.data();
		stream_.avail_in = in.size();
		stream_.next_out = out.data();
		stream_.avail_out = out.size();

		int status = zlib_.inflate(&stream_, Z_NO_FLUSH);
		in = in.last(stream_.avail_in);
		out = out.last(stream_.avail_out);
		if (status == Z_STREAM_END)
			zlib_.inflateReset(&stream_);
		else if (status != Z_OK && status != Z_BUF_ERROR)
			throw Error(stream_.msg ? stream_.msg : "out of memory");
		return status == Z_STREAM_END;
	}

private:
	const Zlib &zlib_ = loaded<Zlib>();
	z_stream stream_{};
};

class GzipPacker : public Packer {
public:
	GzipPacker()
	{
		constexpr int default_memory_level = 8;

		if (zlib_.deflateInit2_(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window,
					default_memory_level, Z_DEFAULT_STRATEGY, ZLIB_VERSION,
					sizeof(stream_)))
			throw std::bad_alloc();
	}
	~GzipPacker() override { zlib_.deflateEnd(&stream_); }

	void pack(Bytes in, bool last, Buffer &out) override
	{
		stream_.next_in = in.data();
		stream_.avail_in = in.size();
		do {
			extend(out, packing_room, [&](uint8_t *to, size_t room) {
				stream_.next_out = to;
				stream_.avail_out = room;
				zlib_.deflate(&stream_, last ? Z_FINISH : Z_NO_FLUSH);
				return room - stream_.avail_out;
			});
		} while (!stream_.avail_out);
	}

private:
	const Zlib &zlib_ = loaded<Zlib>();
	z_stream stream_{};
};

size_t zstd_checked(size_t result)
{
	if (loaded<Zstd>().ZSTD_isError(result))
		throw Error(loaded<Zstd>().ZSTD_getErrorName(result));
	return result;
}

class ZstdUnpacker : public Unpacker {
public:
	ZstdUnpacker()
	{
		if (!context_)
			throw std::bad_alloc();
	}
	~ZstdUnpacker() override { zstd_.ZSTD_freeDCtx(context_); }

	bool unpack(Bytes &in, std::span<uint8_t> &out) override
	{
		ZSTD_inBuffer from = {in.data(), in.size(), 0};
		ZSTD_outBuffer to = {out.data(), out.size(), 0};
		size_t wanted = zstd_checked(zstd_.ZSTD_decompressStream(context_, &to, &from));

		in = in.subspan(from.pos);
		out = out.subspan(to.pos);
		return !wanted;
	}

private:
	const Zstd &zstd_ = loaded<Zstd>();
	ZSTD_DCtx *context_ = zstd_.ZSTD_createDCtx();
};

class ZstdPacker : public Packer {
public:
	ZstdPacker()
	{
		if (!context_)
			throw std::bad_alloc();
		zstd_.ZSTD_CCtx_setParameter(context_, ZSTD_c_checksumFlag, 1);
	}
	~ZstdPacker() override { zstd_.ZSTD_freeCCtx(context_); }

	void pack(Bytes in, bool last, Buffer &out) override
	{
		ZSTD_inBuffer from = {in.data(), in.size(), 0};
		size_t unwritten = 0;

		do {
			extend(out, packing_room, [&](uint8_t *start, size_t room) {
				ZSTD_outBuffer to = {start, room, 0};

				unwritten = zstd_checked(zstd_.ZSTD_compressStream2(
					context_, &to, &from, last ? ZSTD_e_end : ZSTD_e_continue));
				return to.pos;
			});
		} while (from.pos < from.size || (last && unwritten));
	}

private:
	const Zstd &zstd_ = loaded<Zstd>();
	ZSTD_CCtx *context_ = zstd_.ZSTD_createCCtx();
};

size_t lz4_checked(size_t result)
{
	if (loaded<Lz4>().LZ4F_isError(result))
		throw Error(loaded<Lz4>().LZ4F_getErrorName(result));
	return result;
}

class Lz4Unpacker : public Unpacker {
public:
	Lz4Unpacker()
	{
		lz4_checked(lz4_.LZ4F_createDecompressionContext(&context_, LZ4F_VERSION));
	}
	~Lz4Unpacker() override { lz4_.LZ4F_freeDecompressionContext(context_); }

	bool unpack(Bytes &in, std::span<uint8_t> &out) override
	{
		size_t taken = in.size(), given = out.size();
		size_t wanted = lz4_checked(lz4_.LZ4F_decompress(context_, out.data(), &given,
								 in.data(), &taken, nullptr));

		in = in.subspan(taken);
		out = out.subspan(given);
		return !wanted;
	}

private:
	const Lz4 &lz4_ = loaded<Lz4>();
	LZ4F_dctx *context_ = nullptr;
};

class Lz4Packer : public Packer {
public:
	Lz4Packer()
	{
		lz4_checked(lz4_.LZ4F_createCompressionContext(&context_, LZ4F_VERSION));
		// So that Wireshark can seek.
		preferences_.frameInfo.blockMode = LZ4F_blockIndependent;
		preferences_.frameInfo.contentChecksumFlag = LZ4F_contentChecksumEnabled;
	}
	~Lz4Packer() override { lz4_.LZ4F_freeCompressionContext(context_); }

	void pack(Bytes in, bool last, Buffer &out) override
	{
		size_t most =
			LZ4F_HEADER_SIZE_MAX + lz4_.LZ4F_compressBound(in.size(), &preferences_);
		auto step = [&](auto function, auto... arguments) {
			extend(out, most, [&](uint8_t *to, size_t room) {
				return lz4_checked(function(context_, to, room, arguments...));
			});
		};

		if (!begun_)
			step(lz4_.LZ4F_compressBegin, &preferences_);
		begun_ = true;
		if (!in.empty())
			step(lz4_.LZ4F_compressUpdate, in.data(), in.size(), nullptr);
		if (last)
			step(lz4_.LZ4F_compressEnd, nullptr);
	}

private:
	const Lz4 &lz4_ = loaded<Lz4>();
	LZ4F_cctx *context_ = nullptr;
	LZ4F_preferences_t preferences_{};
	bool begun_ = false;
};

template <typename Base, typename Derived>
std::unique_ptr<Base> make()
{
	return std::make_unique<Derived>();
}

constexpr Compression gzip = {"gzip", ".gz", 950, make<Unpacker, GzipUnpacker>,
			      make<Packer, GzipPacker>};
constexpr Compression zstd = {"zstd", ".zst", 8000, make<Unpacker, ZstdUnpacker>,
			      make<Packer, ZstdPacker>};
constexpr Compression lz4 = {"lz4", ".lz4", 250, make<Unpacker, Lz4Unpacker>,
			     make<Packer, Lz4Packer>};

} // namespace

const Compression *compression_of(Bytes start)
{
	constexpr uint32_t gzip_magic = 0x8b1f, lz4_magic = 0x184d2204;

	if (start.size() < compression_magic_len)
		return nullptr;

	uint32_t magic = ByteOrder{.big = false}.get<uint32_t>(start.data());
	// pzstd starts with a frame that is to be skipped.
	if (magic == ZSTD_MAGICNUMBER ||
	    (magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START)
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

} // namespace wirenic
