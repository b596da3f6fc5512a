// SPDX-License-Identifier: GPL-2.0
#include "decompression.hpp"

#include <lz4frame.h>
#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <memory>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {

Decompressor gzip_decompressor()
{
	constexpr int with_gzip_header = 16;
	const std::shared_ptr<z_stream> stream(new z_stream(), [](z_stream *used) {
		inflateEnd(used);
		delete used;
	});

	if (inflateInit2(stream.get(), MAX_WBITS + with_gzip_header))
		throw std::bad_alloc();
	return [stream](Bytes &in, std::span<uint8_t> &out) {
		// Like gzip, allow zeros after a member: tapes and dd pad with them.
		if (!stream->total_in && !in.empty() && !in[0]) {
			in = in.subspan(1);
			return true;
		}
		stream->next_in = in.data();
		stream->avail_in = in.size();
		stream->next_out = out.data();
		stream->avail_out = out.size();

		const int status = inflate(stream.get(), Z_NO_FLUSH);
		in = in.last(stream->avail_in);
		out = out.last(stream->avail_out);
		if (status < 0 && status != Z_BUF_ERROR)
			throw Error(stream->msg ?: zError(status));
		return status == Z_STREAM_END && !inflateReset(stream.get());
	};
}

Decompressor zstd_decompressor()
{
	const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);

	if (!context)
		throw std::bad_alloc();
	return [context](Bytes &in, std::span<uint8_t> &out) {
		ZSTD_inBuffer from = {in.data(), in.size(), 0};
		ZSTD_outBuffer to = {out.data(), out.size(), 0};
		const size_t wanted = ZSTD_decompressStream(context.get(), &to, &from);

		if (ZSTD_isError(wanted))
			throw Error(ZSTD_getErrorName(wanted));
		in = in.subspan(from.pos);
		out = out.subspan(to.pos);
		return !wanted;
	};
}

Decompressor lz4_decompressor()
{
	LZ4F_dctx *made = nullptr;

	if (LZ4F_isError(LZ4F_createDecompressionContext(&made, LZ4F_VERSION)))
		throw std::bad_alloc();

	const std::shared_ptr<LZ4F_dctx> context(made, LZ4F_freeDecompressionContext);
	return [context](Bytes &in, std::span<uint8_t> &out) {
		size_t taken = in.size(), given = out.size();
		const size_t wanted = LZ4F_decompress(context.get(), out.data(), &given, in.data(),
						      &taken, nullptr);

		if (LZ4F_isError(wanted))
			throw Error(LZ4F_getErrorName(wanted));
		in = in.subspan(taken);
		out = out.subspan(given);
		return !wanted;
	};
}

} // namespace wirenic
