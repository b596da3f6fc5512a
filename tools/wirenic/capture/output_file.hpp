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

// A file that is not touched before open(). What is written until then is held in memory.
class OutputFile {
public:
	OutputFile(const std::string &path, const Compression *compression);

	void write(Bytes bytes);
	void discard_held() { pending_.clear(); }
	void open();
	bool is_open() const { return file_ != nullptr; }
	// A compressor may still keep some bytes back.
	void flush() { drain(false); }
	void close();

private:
	void drain(bool last);

	std::string path_;
	std::unique_ptr<Packer> packer_;
	File file_{nullptr, std::fclose};
	Buffer pending_;
	Buffer packed_;
};

} // namespace wirenic
