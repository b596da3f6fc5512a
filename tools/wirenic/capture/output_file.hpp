// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "compression.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {

// The input is not to blame.
struct OutputError : SystemError {
	explicit OutputError(const SystemError &error) : SystemError(error) {}
};

// A capture file that ends with a whole record, and with the end of its compression, even when the
// disk fills. It is not touched before open(): what is written until then is held in memory.
class OutputFile {
public:
	OutputFile(const std::string &path, const Compression *compression);

	// Each takes one whole record: a frame, or any other header or block.
	void write_frame(Bytes start, Bytes rest = {});
	void write(Bytes record);

	void discard_held();
	void open();
	bool is_open() const { return file_ != nullptr; }
	// A compressor may still keep some bytes back.
	void flush();
	void close();

private:
	// A place in the batch at which a record ends.
	struct Boundary {
		size_t offset;
		uint64_t frames_before;
	};

	int add_records(Boundary from, Boundary to);
	int reserve(uint64_t len);
	int write_bytes(Bytes bytes);
	[[noreturn]] void close_with_what_fits(int error);
	void finish();
	[[noreturn]] void fail(int error, const std::string &more = {}) const;

	std::string path_;
	std::optional<Compressor> compressor_;
	File file_{nullptr, std::fclose};
	uint64_t reserved_ = 0;
	Buffer batch_;
	// The first is the batch's start.
	std::vector<Boundary> boundaries_{1};
	uint64_t frames_ = 0;
};

} // namespace wirenic
