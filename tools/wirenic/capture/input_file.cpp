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
}

Bytes InputFile::peek(size_t len)
{
	while (plain().unread().size() < len)
		if (!(compression_ ? unpack_more() : read_more(len)))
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

Bytes InputFile::take_stored()
{
	if (stored_.unread().empty())
		read_more(0);

	const Bytes bytes = stored_.unread();
	stored_.start = stored_.end;
	return bytes;
}

bool InputFile::unpack_more()
{
	Bytes more;

	if (unpacked_all_)
		return false;
	if (stretch_given_ >= stretch_len)
		check_ratio();
	try {
		if (!decompressor_)
			decompressor_ =
				Decompressor::make(*compression_, [this] { return take_stored(); });
		more = decompressor_->next();
	} catch (const Error &error) {
		throw Error(std::string("cannot unpack its ") + compression_->name + ": " +
			    error.what());
	}
	std::ranges::copy(more, unpacked_.room_for(unpacked_.unread().size() + more.size()).data());
	unpacked_.end += more.size();
	stretch_given_ += more.size();
	unpacked_all_ = more.empty();
	return !unpacked_all_;
}

void InputFile::check_ratio()
{
	const uint64_t consumed = decompressor_->consumed();

	if (stretch_given_ > (consumed - stretch_start_) * compression_->absurd_ratio)
		throw Error("it unpacks to over " + std::to_string(compression_->absurd_ratio) +
			    " times its size, like a decompression bomb (if it is none, pipe it " +
			    "through '" + compression_->name + " -dc')");
	stretch_start_ = consumed;
	stretch_given_ = 0;
}

} // namespace wirenic
