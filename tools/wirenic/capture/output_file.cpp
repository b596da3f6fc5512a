// SPDX-License-Identifier: GPL-2.0
#include "output_file.hpp"

#include <unistd.h>

namespace wirenic {
namespace {

constexpr size_t write_len = 128 << 10;
constexpr size_t most_held = 32 * megabyte;

} // namespace

OutputFile::OutputFile(const std::string &path, const Compression *compression)
	: path_(path), packer_(compression ? compression->packer() : nullptr)
{
	// Said at once, since a live capture may be long in sending its first packet.
	if (path == "-" && isatty(STDOUT_FILENO))
		throw UsageError("'-' is a terminal: name a file, or use a pipe");
}

void OutputFile::open()
{
	try {
		file_ = open_file(path_, "wbe");
	} catch (const SystemError &error) {
		throw OutputError(error);
	}
}

void OutputFile::write(Bytes bytes)
{
	if (!file_ && pending_.size() + bytes.size() > most_held)
		throw Error("there are over " + std::to_string(most_held / megabyte) +
			    " MB of other blocks before it");
	append(pending_, bytes);
	if (file_ && pending_.size() >= write_len)
		drain(false);
}

void OutputFile::close()
{
	drain(true);
	if (std::fclose(file_.release()))
		throw OutputError(SystemError("cannot write " + path_));
}

void OutputFile::drain(bool last)
{
	Bytes ready = pending_;

	if (packer_) {
		packed_.clear();
		packer_->pack(pending_, last, packed_);
		ready = packed_;
	}
	if (!ready.empty() && (std::fwrite(ready.data(), ready.size(), 1, file_.get()) != 1 ||
			       std::fflush(file_.get())))
		throw OutputError(SystemError("cannot write " + path_));
	pending_.clear();
}

} // namespace wirenic
