// SPDX-License-Identifier: GPL-2.0
#include "output_file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include "tools/wirenic/plumbing/stop_request.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

constexpr size_t batch_len = 128 << 10;
constexpr size_t most_held = 32 * megabyte;

bool is_out_of_room(int error)
{
	return error == ENOSPC || error == EDQUOT || error == EFBIG;
}

} // namespace

OutputFile::OutputFile(const std::string &path, const Compression *compression) : path_(path)
{
	// Said at once, since a live capture may be long in sending its first packet.
	if (path == "-" && isatty(STDOUT_FILENO))
		throw UsageError("'-' is a terminal: name a file, or use a pipe");
	if (compression)
		compressor_.emplace(*compression);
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
		flush();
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
	if (batch_.empty())
		return;
	if (const int error = add_records(boundaries_.front(), boundaries_.back()))
		close_with_what_fits(error);
	discard_held();
}

void OutputFile::close()
{
	flush();
	finish();
}

// Adds all of them to the file, or none and returns why they do not fit.
int OutputFile::add_records(Boundary from, Boundary to)
{
	const Bytes records = Bytes(batch_).subspan(from.offset, to.offset - from.offset);

	if (!compressor_)
		return write_bytes(records);

	// A compressor cannot give records back, so the room to finish after them is taken first.
	if (const int error = reserve(compressor_->most_after(records.size())))
		return error;
	if (const int error = write_bytes(compressor_->add(records)))
		fail(error);
	return 0;
}

// Returns why the file cannot grow to this length, or 0. A pipe or a device is taken to have room.
int OutputFile::reserve(uint64_t len)
{
	const int fd = fileno(file_.get());
	rlimit limit{};

	if (len <= reserved_)
		return 0;
	if (!getrlimit(RLIMIT_FSIZE, &limit) && len > limit.rlim_cur)
		return EFBIG;

	// Only where the room cannot be hidden does the unfinished file end in zeros.
	int error = fallocate(fd, FALLOC_FL_KEEP_SIZE, reserved_, len - reserved_) ? errno : 0;
	if (error == EOPNOTSUPP)
		error = posix_fallocate(fd, reserved_, len - reserved_);
	if (is_out_of_room(error))
		return error;
	reserved_ = len;
	return 0;
}

// Writes all of them, or none and returns why they do not fit. Any other failure throws.
int OutputFile::write_bytes(Bytes bytes)
{
	const int fd = fileno(file_.get());

	for (off_t done = 0; done < std::ssize(bytes);) {
		const ssize_t count = ::write(fd, bytes.data() + done, bytes.size() - done);
		const int error = errno;

		if (count >= 0)
			done += count;
		else if (is_out_of_room(error) &&
			 (!done || !ftruncate(fd, lseek(fd, -done, SEEK_CUR))))
			return error;
		else if (error != EINTR || StopRequest::is_overdue())
			fail(error);
	}
	return 0;
}

void OutputFile::close_with_what_fits(int error)
{
	size_t added = 0;

	for (size_t count = boundaries_.size() / 2; count;) {
		if (added + count < boundaries_.size() &&
		    !add_records(boundaries_[added], boundaries_[added + count]))
			added += count;
		else
			count /= 2;
	}
	finish();
	fail(error, "; it has the first " + counted(boundaries_[added].frames_before, "frame"));
}

void OutputFile::finish()
{
	if (compressor_) {
		const int fd = fileno(file_.get());

		if (const int error = write_bytes(compressor_->finish()))
			fail(error);
		// Give back the room that was not needed. EINVAL is a pipe or a device, which has
		// none.
		if (ftruncate(fd, lseek(fd, 0, SEEK_CUR)) && errno != EINVAL)
			fail(errno);
	}
	if (std::fclose(file_.release()))
		fail(errno);
}

void OutputFile::fail(int error, const std::string &more) const
{
	throw OutputError(SystemError("cannot write " + path_, error, std::strerror(error) + more));
}

} // namespace wirenic
