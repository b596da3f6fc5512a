// SPDX-License-Identifier: GPL-2.0
// The compression libraries. Tests start the command hundreds of times under emulation, and
// only "wirenic segment" needs these, so each is loaded on first use.
#pragma once

#include <lz4frame.h>
#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

namespace wirenic {

class Library {
protected:
	explicit Library(const char *file);
	void *symbol(const char *name) const;

private:
	void *handle_;
};

#define LIBRARY_FUNCTION(name)                                                                     \
	decltype(&::name) const name = reinterpret_cast<decltype(&::name)>(symbol(#name))

struct Zlib : Library {
	Zlib() : Library("libz.so.1") {}

	LIBRARY_FUNCTION(crc32);
	LIBRARY_FUNCTION(deflate);
	LIBRARY_FUNCTION(deflateEnd);
	LIBRARY_FUNCTION(deflateInit2_);
	LIBRARY_FUNCTION(inflate);
	LIBRARY_FUNCTION(inflateEnd);
	LIBRARY_FUNCTION(inflateInit2_);
	LIBRARY_FUNCTION(inflateReset);
};

struct Zstd : Library {
	Zstd() : Library("libzstd.so.1") {}

	LIBRARY_FUNCTION(ZSTD_CCtx_setParameter);
	LIBRARY_FUNCTION(ZSTD_compressStream2);
	LIBRARY_FUNCTION(ZSTD_createCCtx);
	LIBRARY_FUNCTION(ZSTD_createDCtx);
	LIBRARY_FUNCTION(ZSTD_decompressStream);
	LIBRARY_FUNCTION(ZSTD_freeCCtx);
	LIBRARY_FUNCTION(ZSTD_freeDCtx);
	LIBRARY_FUNCTION(ZSTD_getErrorName);
	LIBRARY_FUNCTION(ZSTD_isError);
};

struct Lz4 : Library {
	Lz4() : Library("liblz4.so.1") {}

	LIBRARY_FUNCTION(LZ4F_compressBegin);
	LIBRARY_FUNCTION(LZ4F_compressBound);
	LIBRARY_FUNCTION(LZ4F_compressEnd);
	LIBRARY_FUNCTION(LZ4F_compressUpdate);
	LIBRARY_FUNCTION(LZ4F_createCompressionContext);
	LIBRARY_FUNCTION(LZ4F_createDecompressionContext);
	LIBRARY_FUNCTION(LZ4F_decompress);
	LIBRARY_FUNCTION(LZ4F_freeCompressionContext);
	LIBRARY_FUNCTION(LZ4F_freeDecompressionContext);
	LIBRARY_FUNCTION(LZ4F_getErrorName);
	LIBRARY_FUNCTION(LZ4F_isError);
};

#undef LIBRARY_FUNCTION

// Throws if the library is not installed.
template <typename T>
const T &loaded()
{
	static const T library;

	return library;
}

} // namespace wirenic
