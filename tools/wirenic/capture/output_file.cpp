// SPDX-License-Identifier: GPL-2.0
#include "output_file.hpp"

#include <unistd.h>

#include <csignal>

#include "tools/wirenic/plumbing/stop_request.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

constexpr size_t batch_len = megabyte;
constexpr size_t most_held = 32 * megabyte;

bool is_out_of_room(int error)
{
	return error == ENOSPC || error == EDQUOT || error == EFBIG;
}

} // namespace

OutputFile::OutputFile(const std::string &path, const Compression *compression)
	: path_(path), compression_(compression)
{
	// Said at once, since a live capture may be long in sending its first packet.
	if (path == "-" && isatty(STDOUT_FILENO))
		throw UsageError("'-' is a terminal: name a file, or use a pipe");
}

void OutputFile::write_frame(Bytes start, Bytes rest)
{
	frames_++;
	append(batch_, start);
	write(rest);
}

void OutputFile::write(Bytes record)
{
	if (!file_ && batch_.size() + record.size() > most_held)
		throw Error("there are over " + std::to_string(most_held / megabyte) +
			    " MB of other blocks before it");
	append(batch_, record);
	boundaries_.push_back({batch_.size(), frames_});
	if (file_ && batch_.size() >= batch_len)
		write_batch();
}

void OutputFile::discard_held()
{
	batch_.clear();
	boundaries_.assign(1, {0, frames_});
}

void OutputFile::open()
{
	// The limit of "ulimit -f" is to be an error like a full disk, and not to kill us.
	std::signal(SIGXFSZ, SIG_IGN);
	try {
		file_ = open_file(path_, "wbe");
	} catch (const SystemError &error) {
		throw OutputError(error);
	}
}

void OutputFile::flush()
{
	if (!compression_)
		write_batch();
}

void OutputFile::close()
{
	write_batch();
	if (std::fclose(file_.release()))
		throw OutputError(SystemError("cannot write " + path_));
}

void OutputFile::write_batch()
{
	if (batch_.empty())
		return;
	if (const int error = try_to_write(boundaries_.front(), boundaries_.back()))
		write_what_fits(error);
	discard_held();
}

// Returns 0, or an errno after taking back what was written of these records.
int OutputFile::try_to_write(Boundary from, Boundary to)
{
	const int fd = fileno(file_.get());
	const Bytes records = Bytes(batch_).subspan(from.offset, to.offset - from.offset);
	const Buffer packed = compression_ ? compressed(records, *compression_) : Buffer();
	const Bytes bytes = compression_ ? packed : records;

	for (off_t done = 0; done < std::ssize(bytes);) {
		const ssize_t count = ::write(fd, bytes.data() + done, bytes.size() - done);
		const int error = errno;

		if (count >= 0) {
			done += count;
		} else if (error != EINTR || StopRequest::is_overdue()) {
			// A pipe or a device cannot give bytes back, so no more may follow there.
			if (done && ftruncate(fd, lseek(fd, -done, SEEK_CUR)))
				throw OutputError(SystemError("cannot write " + path_, error));
			return error;
		}
	}
	return 0;
}

void OutputFile::write_what_fits(int error)
{
	size_t written = 0;

	if (!is_out_of_room(error))
		throw OutputError(SystemError("cannot write " + path_, error));
	for (size_t count = boundaries_.size() / 2; count;) {
		if (written + count < boundaries_.size() &&
		    !try_to_write(boundaries_[written], boundaries_[written + count]))
			written += count;
		else
			count /= 2;
	}
	throw OutputError(
		SystemError("cannot write " + path_, error,
			    std::strerror(error) + std::string("; it has the first ") +
				    counted(boundaries_[written].frames_before, "frame")));
}

} // namespace wirenic
