// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "compression.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {

// The input is not to blame.
struct OutputError : SystemError {
	explicit OutputError(const SystemError &error) : SystemError(error) {}
};

// A capture file that always ends with a whole record, even when the disk fills. Records are
// written in batches, and each batch is compressed by itself, so the file can end after any.
// It is not touched before open(): what is written until then is held in memory.
class OutputFile {
public:
	OutputFile(const std::string &path, const Compression *compression);

	// Each takes one whole record: a frame, or any other header or block.
	void write_frame(Bytes start, Bytes rest = {});
	void write(Bytes record);

	void discard_held();
	void open();
	bool is_open() const { return file_ != nullptr; }
	// For a reader that is waiting. A compressed file keeps its batch, since frames that are
	// compressed one at a time would only grow.
	void flush();
	void close();

private:
	// A place in the batch at which a record ends.
	struct Boundary {
		size_t offset;
		uint64_t frames_before;
	};

	void write_batch();
	int try_to_write(Boundary from, Boundary to);
	[[noreturn]] void write_what_fits(int error);

	std::string path_;
	const Compression *compression_;
	File file_{nullptr, std::fclose};
	Buffer batch_;
	// The first is the batch's start.
	std::vector<Boundary> boundaries_{1};
	uint64_t frames_ = 0;
};

} // namespace wirenic
