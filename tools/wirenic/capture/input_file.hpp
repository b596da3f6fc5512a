// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "compression.hpp"

namespace wirenic {

// The bytes of a file or a pipe, unpacked if its first bytes say that it is compressed.
// It ends early once a StopRequest is overdue.
class InputFile {
public:
	explicit InputFile(int fd);

	// The next `len` bytes, or fewer at the end. They last until the next peek.
	Bytes peek(size_t len);
	// The same, but the end is damage to `what`.
	Bytes need(size_t len, const char *what);
	void skip(size_t len) { plain().start += len; }

	// Whether the next peek may have to wait for whoever writes the pipe.
	bool is_dry() const;
	// Of the file as it is stored.
	uint64_t bytes_read() const { return bytes_read_; }

private:
	struct Window {
		Buffer bytes;
		size_t start = 0;
		size_t end = 0;

		Bytes unread() const { return Bytes(bytes).subspan(start, end - start); }
		// Space after the unread bytes, enough for them to grow to `len`.
		std::span<uint8_t> room_for(size_t len);
	};

	Window &plain() { return compression_ ? unpacked_ : stored_; }
	uint64_t left_to_read();
	bool read_more(size_t len);
	bool unpack_more(size_t len);
	void check_ratio(size_t taken, size_t given);

	int fd_;
	uint64_t bytes_read_ = 0;
	// Where the file ends, once that is known.
	uint64_t end_ = UINT64_MAX;
	Window stored_;

	const Compression *compression_ = nullptr;
	Decompressor decompressor_;
	Window unpacked_;
	bool may_end_ = false;
	uint64_t stretch_taken_ = 0;
	uint64_t stretch_given_ = 0;
	// Held back until the good bytes before it have been read.
	std::string damage_;
};

} // namespace wirenic
