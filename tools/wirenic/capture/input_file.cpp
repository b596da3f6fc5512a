// SPDX-License-Identifier: GPL-2.0
#include "input_file.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/stop_request.hpp"

namespace wirenic {
namespace {

// Reads grow while they come back full.
constexpr size_t least_read = 2 << 10, ample_read = 128 << 10;
// The ratio is judged over each stretch of this many unpacked bytes.
constexpr size_t stretch_len = 64 * megabyte;

} // namespace

std::span<uint8_t> InputFile::Window::room_for(size_t len)
{
	const size_t wanted = end == bytes.size() ? std::min(2 * end, ample_read) : 0;

	if (start) {
		std::memmove(bytes.data(), bytes.data() + start, end - start);
		end -= start;
		start = 0;
	}
	bytes.resize(std::max({bytes.size(), len + least_read, wanted}));
	return std::span(bytes).subspan(end);
}

InputFile::InputFile(int fd) : fd_(fd)
{
	compression_ = compression_of(peek(compression_magic_len));
	if (compression_)
		decompressor_ = compression_->decompressor();
}

Bytes InputFile::peek(size_t len)
{
	while (plain().unread().size() < len)
		if (!(compression_ ? unpack_more(len) : read_more(len)))
			return plain().unread();
	return plain().unread().first(len);
}

Bytes InputFile::need(size_t len, const char *what)
{
	Bytes bytes = peek(len);

	if (bytes.size() < len)
		throw Error("truncated: the file ends after " + std::to_string(bytes.size()) +
			    " of the " + std::to_string(len) + " bytes of " + what);
	return bytes;
}

bool InputFile::is_dry() const
{
	pollfd event = {fd_, POLLIN, 0};

	return stored_.unread().empty() && unpacked_.unread().empty() && !poll(&event, 1, 0);
}

// A pipe ends with what it holds when a stop becomes overdue, however long that takes to read.
uint64_t InputFile::left_to_read()
{
	if (end_ == UINT64_MAX && StopRequest::is_overdue()) {
		int waiting = 0;

		ioctl(fd_, FIONREAD, &waiting);
		end_ = bytes_read_ + std::max(waiting, 0);
	}
	return end_ - bytes_read_;
}

bool InputFile::read_more(size_t len)
{
	if (!left_to_read())
		return false;

	std::span<uint8_t> room = stored_.room_for(len);
	ssize_t count = 0;

	do
		count = read(fd_, room.data(), std::min<uint64_t>(room.size(), left_to_read()));
	while (count < 0 && errno == EINTR);
	if (count < 0)
		throw SystemError("cannot read it");
	stored_.end += count;
	bytes_read_ += count;
	if (!count)
		end_ = bytes_read_;
	return count;
}

bool InputFile::unpack_more(size_t len)
{
	if (!damage_.empty())
		throw Error(damage_);

	const Bytes offered = stored_.unread();
	const std::span<uint8_t> room = unpacked_.room_for(len);
	Bytes in = offered;
	std::span<uint8_t> out = room;
	bool may_end = false;

	try {
		may_end = decompressor_(in, out);
	} catch (const Error &error) {
		damage_ = "cannot unpack its " + std::string(compression_->name) + ": " +
			  error.what();
	}

	size_t taken = offered.size() - in.size(), given = room.size() - out.size();
	stored_.start += taken;
	unpacked_.end += given;
	if (taken || given || !damage_.empty()) {
		may_end_ = may_end;
		check_ratio(taken, given);
		return true;
	}
	if (read_more(offered.size()))
		return true;
	if (!may_end_)
		throw Error("truncated: its " + std::string(compression_->name) +
			    " data has no end");
	return false;
}

void InputFile::check_ratio(size_t taken, size_t given)
{
	stretch_taken_ += taken;
	stretch_given_ += given;
	if (stretch_given_ < stretch_len)
		return;
	if (stretch_given_ > stretch_taken_ * compression_->absurd_ratio)
		damage_ = "it unpacks to over " + std::to_string(compression_->absurd_ratio) +
			  " times its size, like a decompression bomb (if it is none, pipe it " +
			  "through '" + std::string(compression_->name) + " -dc')";
	stretch_taken_ = stretch_given_ = 0;
}

} // namespace wirenic
